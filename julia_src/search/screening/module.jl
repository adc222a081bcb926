"The kernels that find, in a whole bank, the entries that best explain a residual."
module Screening

# Hot code, in a module that would otherwise inherit a lower level.
Base.Experimental.@optlevel 2

using ...Expressions: combine!, inner, reserve!
using ...Fitting: Generator, Regression, add_column!, freedom, project!, uniform!
using ..Tuning: MAX_COST, SYMBOL_BITS
using ..Banks: Bank, WIDTH

include("packs.jl")
include("singles.jl")
include("pairs.jl")

end
