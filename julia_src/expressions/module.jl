"Operators, trees and their evaluation, the normal form, and the limits on what may be returned."
module Expressions

include("costs.jl")
include("operator.jl")
include("operators.jl")
include("switches.jl")
include("hashing.jl")
include("ordering.jl")
include("lanes.jl")
include("tree.jl")
include("tree_data.jl")
include("user_functions.jl")
include("inputs.jl")
include("tape.jl")
include("numbers.jl")
include("form.jl")
include("frames.jl")
include("form_functions.jl")
include("form_scales.jl")
include("sites.jl")
include("edits.jl")
include("space.jl")
include("render.jl")

end
