# What a run returns.

"""
    Status

Why a run ended. Only `OPTIMAL` is a proof; `CONVERGED` means that a heuristic saw no more to gain.
"""
@enum Status OPTIMAL CONVERGED TIME_LIMIT NODE_LIMIT WORK_LIMIT INTERRUPTED INFEASIBLE

status_name(status::Status)::String = lowercase(string(status))

"""
    Band

How uncertain a fitted curve is. `tree` has the curve's values, with any rounded numbers set free. The
covariance of its constants is the sum of `d * d'` over the vectors `d` of `factor`, and errors follow
Student's t with this `freedom`. `noise` is the scatter of a new observation, and `drift` that of the
curve about a truth that it misfits, both under `noise_kind`.
"""
struct Band
    tree::Tree
    factor::Vector{Vector{Float64}}
    freedom::Float64
    noise::Float64
    noise_kind::NoiseKind
    drift::Float64
end

"""
    Candidate

A fitted `tree` with its `size`, its errors recomputed from the tree (`validation_mse` is NaN
without a validation set), the `standard_errors` of its constants, the `noise` that its residuals
imply under `noise_kind`, and its `score` in bits. The lowest score is chosen. A named `family`
has `parameters`, a name for each constant. `outliers` are the rows that its fit sets aside.
"""
struct Candidate
    tree::Tree
    size::Int
    train_mse::Float64
    validation_mse::Float64
    standard_errors::Vector{Float64}
    noise::Float64
    noise_kind::NoiseKind
    score::Float64
    band::Union{Nothing, Band}
    family::String
    parameters::Vector{String}
    outliers::Vector{Int}
end

"A candidate of no family, fitted to all rows."
function Candidate(
    tree::Tree,
    size::Int,
    train_mse::Float64,
    validation_mse::Float64,
    standard_errors::Vector{Float64},
    noise::Float64,
    noise_kind::NoiseKind,
    score::Float64,
    band::Union{Nothing, Band},
)
    return Candidate(
        tree,
        size,
        train_mse,
        validation_mse,
        standard_errors,
        noise,
        noise_kind,
        score,
        band,
        "",
        String[],
        Int[],
    )
end

"`candidate` with other values for some fields."
function revised(
    candidate::Candidate;
    standard_errors::Vector{Float64} = candidate.standard_errors,
    score::Float64 = candidate.score,
    band::Union{Nothing, Band} = candidate.band,
)::Candidate
    c = candidate
    return Candidate(
        c.tree,
        c.size,
        c.train_mse,
        c.validation_mse,
        standard_errors,
        c.noise,
        c.noise_kind,
        score,
        band,
        c.family,
        c.parameters,
        c.outliers,
    )
end

"One line of STreCH's progress: an incumbent, and the restricted problem that gave it."
struct Iteration
    tree::Tree
    train_mse::Float64
    seconds::Float64
    distance_min::Int
    distance_max::Int
    fix_level::Int
    node_limit::Int
    nodes::Int
end

"""
    Outcome

The result of a run: its `status`, the front of `candidates` by size, and `seconds`. SCIP's
`lower_bound` on the training error is NaN, and its count of `nodes` is -1, where there is none.
`trace` holds STreCH's iterations, and `diagnostics` says how far to trust [`best`](@ref). The
search also gives the `rivals` that the data cannot rule out, the best first, and their `probabilities`.
"""
mutable struct Outcome
    status::Status
    candidates::Vector{Candidate}
    lower_bound::Float64
    nodes::Int
    seconds::Float64
    trace::Vector{Iteration}
    diagnostics::Dict{String, Any}
    rivals::Vector{Candidate}
    probabilities::Vector{Float64}
end

function Outcome(status::Status, candidates::Vector{Candidate})
    return Outcome(
        status,
        candidates,
        NaN,
        -1,
        0.0,
        Iteration[],
        Dict{String, Any}(),
        Candidate[],
        Float64[],
    )
end

"""
    best(outcome) -> Candidate

The chosen formula: the candidate of lowest score, and of those the smallest.
"""
best(outcome::Outcome)::Candidate = best(outcome.candidates)

function best(candidates::Vector{Candidate})::Candidate
    isempty(candidates) && throw(ArgumentError("no formula was found"))
    chosen = candidates[1]
    for candidate in candidates
        (candidate.score, candidate.size) < (chosen.score, chosen.size) &&
            (chosen = candidate)
    end
    return chosen
end

function Base.show(io::IO, outcome::Outcome)::Nothing
    print(io, "Outcome(", status_name(outcome.status))
    if !isempty(outcome.candidates)
        print(io, ", ", best(outcome).tree, ", train_mse = ", best(outcome).train_mse)
    end
    print(io, ")")
    return nothing
end
