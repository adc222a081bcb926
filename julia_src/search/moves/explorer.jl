# The state of one task of the search, and the trial of one candidate.

"""
What a change at one site should achieve. The site has `values` and should have `target`. `gain` is
how the weighted residual responds to it there, and `miss` is the residual that would remain.
"""
struct SiteTarget
    values::Vector{Float64}
    target::Vector{Float64}
    gain::Vector{Float64}
    miss::Vector{Float64}
end

"""
The native `RestrictedSolver`, which makes all moves but those `without`. It reads `library` and `archive`,
and leaves what it meets in `finds` and `visited`. Its `guide`, unless that is `nothing`, keeps it to
what the user knows. It minimises a score in which structure counts `parsimony` times. `work`
counts candidates, and `effort` estimates nanoseconds in a way that no machine changes.
"""
mutable struct Explorer <: RestrictedSolver
    library::Library
    archive::Archive
    monitor::Monitor
    without::Vector{Move}
    guide::Any
    generator::Generator
    likelihood::Int
    parsimony::Float64
    narrowing::Int # how many times the reach into the banks is halved
    thorough::Bool # whether to make every move from a constant incumbent
    shaping::Bool  # whether to make only the `SHAPING_MOVES`
    polls::Bool    # whether this explorer's task is the one that may ask about an interrupt
    fitter::Fitter
    incumbent::Fit
    price::Float64 # what the guide charges for the incumbent
    champion::Fit
    tape::Tape
    sites::Vector{Site}
    site::Int
    blank::Bool # whether the site is all that there is of a formula, and constant
    aim::SiteTarget
    regression::Regression
    outer_columns::Int
    screen::Screen
    multipliers::Vector{Vector{Float64}}
    goal::Vector{Float64}
    column::Vector{Float64}
    tried::Set{UInt64}
    forms::Dict{Int, Form}
    finds::Vector{Fit}
    visited::Vector{UInt64}
    work::Int
    effort::Int
end

function Explorer(
    library::Library,
    archive::Archive,
    monitor::Monitor,
    without::Vector{Move},
    @nospecialize(guide::Any = nothing),
)
    rows, space = row_count(library.data), library.space
    vector() = zeros(padded(rows))
    limit = max(abs(space.constant_lower), abs(space.constant_upper))
    return Explorer(
        library,
        archive,
        monitor,
        without,
        guide,
        Generator(0),
        1,
        1.0,
        0,
        false,
        false,
        false,
        Fitter(Tape(), -limit, limit),
        NO_FIT,
        0.0,
        NO_FIT,
        Tape(),
        Site[],
        0,
        false,
        SiteTarget(vector(), vector(), vector(), vector()),
        Regression(rows),
        0,
        Screen(),
        [vector(), vector()],
        vector(),
        vector(),
        Set{UInt64}(),
        Dict{Int, Form}(),
        Fit[],
        UInt64[],
        0,
        0,
    )
end

function makes(explorer::Explorer, move::Move)::Bool
    return !(move in explorer.without) && (!explorer.shaping || move in SHAPING_MOVES)
end

"The form of an entry of a bank; with `loose`, loosened."
function entry_form!(explorer::Explorer, bank::Bank, entry::Int, loose::Bool)::Form
    library = explorer.library
    is_monomial = bank.trees === library.monomials.trees
    if !is_monomial && bank.trees !== library.expressions.trees
        return form_of(bank.trees[entry], library.leaves)
    end
    key = 4 * entry + 2 * is_monomial + loose
    form = get(explorer.forms, key, ONE)
    form === ONE || return form
    form = form_of(bank.trees[entry], library.leaves)
    loose && (form = loosen(form))
    entry <= CACHED_ENTRIES && (explorer.forms[key] = form)
    return form
end

must_stop(explorer::Explorer)::Bool = explorer.polls ?
    should_stop(explorer.monitor) :
    is_over(explorer.monitor)

likelihood_of(explorer::Explorer)::Likelihood = explorer.library.likelihoods[
    explorer.likelihood,
]

function objective(explorer::Explorer, solution::Fit)::Float64
    return solution.score + (explorer.parsimony - 1) * complexity(solution.form)
end

"The description length of `form` at this squared error."
function form_score(likelihood::Likelihood, form::Form, error::Float64)::Float64
    # Under weights taken from the targets, predicting zero has an error of 1 and must not pay.
    n = counted_rows(likelihood)
    likelihood.kind == ABSOLUTE || (error /= max(1 - error / n, LEAST_EXPLAINED_SHARE)^2)
    return form.bits + data_bits(likelihood, error, form.constants)
end

"The score that a run lowers. On measured data, odd shapes would crowd plain ones out of the archive."
function search_score(explorer::Explorer, form::Form, error::Float64)::Float64
    score = form_score(likelihood_of(explorer), form, error)
    return explorer.library.scale_free && score < Inf ? score + oddness(form) : score
end

"The squared error below which a form of this many bits and constants is worth fitting."
function worthwhile_error(explorer::Explorer, bits::Float64, constants::Int)::Float64
    rival = explorer.incumbent
    freedom = max(row_count(explorer.library.data) - constants, 1)
    extra = explorer.parsimony *
        (
            bits -
                rival.form.bits +
                NOMINAL_CONSTANT_BITS * (constants - rival.form.constants)
        )
    lead = objective(explorer, rival) - objective(explorer, explorer.champion)
    return rival.error * exp2(2 * (PROMISE_BITS - extra - PROMISE_DECAY * lead) / freedom)
end

"Whether some way to write `form`, with its constants snapped, might keep to the limits."
function is_plausible(form::Form, library::Library)::Bool
    space = library.space
    most = MAX_CONSTANT_SHARE[1] * row_count(library.data) ÷ MAX_CONSTANT_SHARE[2]
    form.constants <= clamp(most, 1, MAX_CONSTANTS) && form.bits < MAX_FORM_BITS ||
        return false
    form.constants - SNAPPABLE_CONSTANTS <= space.max_constants &&
        form.leaves - 1 <= space.max_size ||
        return false
    return (space.max_depth > 8 || form.leaves <= 2 << space.max_depth) &&
        is_expressible(form, space)
end

"Fit `form`, giving up if its error looks like staying above `goal`."
function fit_form!(explorer::Explorer, form::Form, goal::Float64)::Float64
    tape, data = clear!(explorer.fitter.tape), explorer.library.data
    record_form!(tape, form, nothing)
    explorer.work += 1
    explorer.effort += fit_effort(row_count(data), length(tape.steps))
    return minimize!(
        explorer.fitter,
        data,
        likelihood_of(explorer).precision,
        TRIAL_FIT.iterations,
        TRIAL_FIT.tolerance,
        0.0,
        goal,
    )
end

function price_of(explorer::Explorer, form::Form)::Float64
    return explorer.guide === nothing ? 0.0 : ask(form_price, explorer.guide, form)::Float64
end

"A run may start from a barred form, such as a constant with a dimension, but leaves it for any other."
start_price(explorer::Explorer, form::Form)::Float64 = min(
    price_of(explorer, form),
    MAX_FORM_BITS,
)

"The score of the fit of `form` that the fitter holds, allowing for any breach of a demanded shape."
function shaped_score(explorer::Explorer, form::Form, error::Float64)::Float64
    if explorer.guide !== nothing
        error = ask(shaped_error, explorer.guide, explorer, error)::Float64
    end
    return search_score(explorer, form, error)
end

"`form` fitted under the explorer's likelihood."
function solution_of!(explorer::Explorer, form::Form)::Fit
    explorer.library.scale_free && (form = scale_free(form))
    price, error = start_price(explorer, form), fit_form!(explorer, form, Inf)
    error == Inf && return NO_FIT
    form = rewrite(form, explorer.fitter.tape.parameters)
    return Fit(
        form,
        explorer.likelihood,
        error,
        price + shaped_score(explorer, form, error),
    )
end

"Try `form` as a neighbour of the incumbent."
function consider!(explorer::Explorer, form::Form)::Nothing
    form.key in explorer.tried && return nothing
    push!(explorer.tried, form.key)
    if explorer.library.scale_free && !is_scale_free(form)
        form = scale_free(form)
        form.key in explorer.tried && return nothing
        push!(explorer.tried, form.key)
    end
    is_plausible(form, explorer.library) || return nothing
    price = price_of(explorer, form)
    price == Inf && return nothing
    error = fit_form!(
        explorer,
        form,
        worthwhile_error(explorer, form.bits + price - explorer.price, form.constants),
    )
    trial = Fit(
        form,
        explorer.likelihood,
        error,
        price + search_score(explorer, form, error),
    )
    leads(explorer, trial) || is_notable(explorer, trial) || return nothing
    trial = Fit(
        rewrite(form, explorer.fitter.tape.parameters),
        trial.likelihood,
        error,
        explorer.guide === nothing ?
            trial.score :
            price + shaped_score(explorer, form, error),
    )
    is_notable(explorer, trial) && (explorer.finds[shelf_of(form)] = trial)
    leads(explorer, trial) && (explorer.champion = trial)
    return nothing
end

function leads(explorer::Explorer, trial::Fit)::Bool
    return objective(explorer, trial) < objective(explorer, explorer.champion)
end

function is_notable(explorer::Explorer, trial::Fit)::Bool
    shelf = shelf_of(trial.form)
    return trial.score <
        min(explorer.finds[shelf].score, entry_bar(explorer.archive, shelf))
end

"Try the incumbent with `replacement` at the current site, and with these `parameters`."
function consider_at_site!(
    explorer::Explorer,
    replacement::Form,
    parameters::Vector{Float64},
)::Nothing
    return consider!(
        explorer,
        rewrite(explorer.incumbent.form, parameters, explorer.site, replacement),
    )
end

"The values of `form`, which start at the returned offset of the fitter's tape."
function evaluate_form!(explorer::Explorer, form::Form)::Int
    tape, data = clear!(explorer.fitter.tape), explorer.library.data
    record_form!(tape, form, nothing)
    forward!(tape, data.X, 1, row_count(data))
    return root_offset(tape)
end

"Try the multiple of `replacement` that comes nearest to the target of the current site."
function consider_rescaled!(
    explorer::Explorer,
    replacement::Form,
    parameters::Vector{Float64},
)::Nothing
    o = evaluate_form!(explorer, replacement)
    values, aim = explorer.fitter.tape.values, explorer.aim
    along, size = 0.0, 0.0
    @inbounds for i in 1:row_count(explorer.library.data)
        response = aim.gain[i] * values[o + i]
        along += response * (aim.gain[i] * aim.target[i] + aim.miss[i])
        size += response^2
    end
    isfinite(along / size) && along != 0 || return nothing
    return consider_at_site!(explorer, scaled(replacement, along / size, true), parameters)
end
