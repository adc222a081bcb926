"The kernels that find, in a whole bank, the entries that best explain a residual."
module Screening

using ...Expressions: combine!, inner, reserve!
using ...Fitting: Generator, Regression, add_column!, freedom, project!, uniform!
using ..Tuning: MAX_COST, SYMBOL_BITS
using ..Banks: Bank, WIDTH

include("packs.jl")
include("singles.jl")
include("pairs.jl")

end
