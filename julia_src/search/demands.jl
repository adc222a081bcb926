"""
The questions that the search puts to a space's `demands`, which say what the user knows. `Knowledge`
answers them. They go through [`ask`](@ref), so that a search without demands compiles none of that.
"""
module Demands

ask(
    @nospecialize(question::Any),
    @nospecialize(arguments::Any...),
)::Any = Base.invokelatest(question, arguments...)

"`(demands)`: whether a column may be counted from an origin of the search's choice."
function allows_origins end

"`(demands)`: forms from which to start."
function known_starts end

"""
`(demands, layout, sample, scale_free)`: change a new library's `Layout`, and return the space that its
banks and moves may use.
"""
function arrange! end

"`(demands, library, count)`: a guide for each of `count` explorers."
function guides_for end

"`(guide, generator)`: the form from which a run from nothing starts."
function blank_start end

"`(guide, explorer, index)`: give `explorer` the banks for its site `index`; false to pass the site by."
function focus! end

"""
`(guide, explorer, power)`: give `explorer` a bank of terms, made of columns of one dimension, that could add
up to this `power` of its site; false if there is none.
"""
function focus_on_like_terms! end

"`(demands or guide, form)`: the bits that `form` costs beyond its structure; `Inf` if it is barred."
function form_price end

"`(guide, explorer, error)`: the squared `error` of the fit just made, raised for any breach of shape."
function shaped_error end

"`(demands, form)`: `form`, or its nearest relative that may be returned."
function conforming end

"`(demands, proposal, form)`: `proposal` at its full price, or `nothing` if it is barred."
function priced end

"`(demands, observations, proposal, iterations, likelihoods)`: as `appraise`, keeping to the shape."
function appraise_within end

end
