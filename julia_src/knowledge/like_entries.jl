# Banks of the entries that have the dimension which a site needs.

"The banks of the entries that could stand at, multiply, or be a power of a site of either dimension."
function fitting_outlook!(guide::Guide, wanted::Float64, present::Float64)::Outlook
    marks = minmax(round(Int, 1.0e5 * abs(wanted)), round(Int, 1.0e5 * abs(present)))
    haskey(guide.fitting, marks) && return guide.fitting[marks]
    length(guide.fitting) >= SUB_BANKS.count && empty!(guide.fitting)
    library = guide.library
    sizes = Float64[power * dimension for power in -2:2 for dimension in (wanted, present)]
    expressions = sub_bank(library.expressions, guide.entry_dimensions[1], sizes)
    monomials = sub_bank(library.monomials, guide.entry_dimensions[2], sizes)
    return guide.fitting[marks] = Outlook(with_banks(
        library,
        library,
        library.leaves,
        expressions,
        monomials,
    ))
end

function sub_bank(bank::Bank, dimensions::Vector{Float64}, wanted::Vector{Float64})::Bank
    entries = Int[]
    for (entry, dimension) in enumerate(dimensions)
        any(other -> same_dimension(dimension, other), wanted) && push!(entries, entry)
        length(entries) == SUB_BANKS.entries && break
    end
    kept, values = Bank(bank.rows, length(entries), bank.probe), zeros(bank.rows)
    for entry in entries
        read_entry!(values, bank, entry)
        append_entry!(
            kept,
            bank.trees[entry],
            bank.costs[entry],
            values,
            bank.scales[entry],
        )
    end
    return kept
end

function focus_on_like_terms!(guide::Guide, explorer::Explorer, power::Int)::Bool
    library = guide.library
    columns = library.dimensions
    isempty(columns) && return false
    dimension = form_dimension(explorer.sites[explorer.site].form, columns)
    alike = Bool[
        library.useful[j] && same_dimension(columns[j], dimension)
        for j in eachindex(columns)
    ]
    (isnan(dimension) || is_nought(dimension) || count(alike) < LIKE_TERMS.columns) &&
        return false
    # The sum is to stand for all that the formula has of these columns.
    site = explorer.sites[explorer.site]
    uses = count(step -> step.op == VARIABLE && alike[step.left], explorer.tape.steps)
    uses <= site.form.leaves || return false
    mark = (-power, round(Int, 1.0e5 * dimension))
    if !haskey(guide.fitting, mark)
        operands = Operand[
            column_operand(library.data, j, columns[j])
            for j in eachindex(columns)
        ]
        costs = Int[SYMBOL_COSTS.column * like for like in alike]
        all = expression_bank(
            operands,
            costs,
            row_count(library.data),
            library.space,
            LIKE_TERMS.entries,
        )
        terms = sub_bank(
            all,
            Float64[entry_dimension(tree, columns) for tree in all.trees],
            [power * dimension],
        )
        guide.fitting[mark] = Outlook(with_banks(
            library,
            library,
            library.leaves,
            terms,
            library.monomials,
        ))
    end
    return look!(explorer, guide.fitting[mark])
end
