# What units ask of a formula, and what they charge for it.

"""
`exponents` has a column of powers of the base dimensions for each input and then for the target, and
`codes` the same as the banks take them. At `most` so many constants may carry a dimension; one `must`
if no product of the inputs has the target's.
"""
struct Units
    exponents::Matrix{Float64}
    codes::Vector{Float64}
    most::Int
    must::Bool
end

function Units(vectors::Vector{Any}, most::Int, columns::Int)
    axes = isempty(vectors) ? 0 : length(vectors[1])
    length(vectors) == columns + 1 && all(vector -> length(vector) == axes, vectors) ||
        reject_setting(
            "dimensions",
            "a list of exponents for each column and for the target",
        )
    exponents = Float64[vector[axis] for axis in 1:axes, vector in vectors]
    codes = zeros(columns + 1)
    for j in eachindex(codes), axis in 1:axes
        codes[j] += sqrt(pi + axis) * exponents[axis, j]
    end
    _, powers = in_base(exponents, collect(1:columns))
    return Units(exponents, codes, most, any(isnan, powers[:, end]))
end

"""
The first independent `candidates` among the columns of `exponents`, and the powers of those that make
up each column; NaN where none do.
"""
function in_base(exponents::Matrix{Float64}, candidates::Vector{Int})::Tuple{
    Vector{Int},
    Matrix{Float64},
}
    table, base = copy(exponents), Int[]
    axes, columns = size(table)
    for column in candidates
        top = length(base) + 1
        pivot = findnext(axis -> !is_nought(table[axis, column]), 1:axes, top)
        pivot === nothing && continue
        push!(base, column)
        lead = table[pivot, column]
        for j in 1:columns
            table[pivot, j], table[top, j] = table[top, j], table[pivot, j] / lead
        end
        for axis in 1:axes
            share = axis == top ? 0.0 : table[axis, column]
            for j in 1:columns
                table[axis, j] -= share * table[top, j]
            end
        end
    end
    powers = fill(NaN, max(length(base), 1), columns)
    for j in 1:columns
        all(axis -> is_nought(table[axis, j]), (length(base) + 1):axes) || continue
        for i in 1:max(length(base), 1)
            powers[i, j] = i <= length(base) ? tidy_power(table[i, j]) : 0.0
        end
    end
    return base, powers
end

"`power` without the rounding of elimination, if it is a simple fraction."
tidy_power(power::Float64)::Float64 = is_nought(power - round(60 * power) / 60) ?
    round(60 * power) / 60 + 0.0 :
    power

"The bits for the dimensional constants of the formula on `tape`; `Inf` if it does not balance."
function dimension_price(units::Units, balance::Balance, tape::Tape, lenient::Bool)::Float64
    count = balance!(balance, tape, units.codes; lenient)
    0 <= count <= units.most || return Inf
    count == 0 && return 0.0
    further = length(units.codes) > 2 ? DIMENSION_BITS.further * (count - 1) : 0.0
    return further + (units.must ? 0.0 : DIMENSION_BITS.first)
end

"The exponents of the dimension of each parameter of a `tape` that balances."
function parameter_dimensions(units::Units, tape::Tape)::Vector{Vector{Float64}}
    balance, axes = Balance(), size(units.exponents, 1)
    found = Vector{Float64}[zeros(axes) for _ in tape.parameters]
    for axis in 1:axes
        balance!(balance, tape, units.exponents[axis, :]; as_fitted = true) >= 0 ||
            error("a formula's dimensions do not balance")
        for j in eachindex(found)
            found[j][axis] = tidy_power(balance.found[j])
        end
    end
    return found
end

"`form` with a constant inside each logarithm of a dimensional quantity, in place of one beside it."
function with_plain_logarithms(form::Form, codes::Vector{Float64})::Form
    isempty(form.parts) && return form
    parts = copy(form.parts)
    offset = form.op == ADD ?
        findfirst(term -> term.form === ONE && term.free, parts) :
        nothing
    for (i, part) in enumerate(form.parts)
        inside = with_plain_logarithms(part.form, codes)
        if offset !== nothing && is_dimensional_logarithm(part.form, codes)
            scale = exp(parts[offset].number / part.number)
            if 1.0e-100 < scale < 1.0e100
                inside = function_of(LOG, scaled(inside.parts[1].form, scale, true))
                parts[offset] = exact(ONE, 0.0)
                offset = nothing
            end
        end
        part.form === ONE || (parts[i] = Part(inside, part.number, part.free))
    end
    is_dimensional_logarithm(form, codes) &&
        (parts[1] = exact(scaled(parts[1].form, 1.0, true)))
    return with_parts(form, parts)
end

function is_dimensional_logarithm(form::Form, codes::Vector{Float64})::Bool
    form.op == LOG || return false
    argument = form.parts[1].form
    dimension = form_dimension(argument, codes)
    return isnan(dimension) ? !is_scale_free(argument) : !is_nought(dimension)
end

"Scales for the columns that are a change of units, so that what balances keeps its exact numbers."
function balanced_scales(units::Units, scales::Vector{Float64})::Vector{Float64}
    count = length(scales)
    base, powers = in_base(units.exponents, collect(1:count))
    changed = ones(count)
    for j in 1:count, (i, column) in enumerate(base)
        changed[j] *= scales[column]^powers[i, j]
    end
    return changed
end
