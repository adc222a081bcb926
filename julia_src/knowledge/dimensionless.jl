# The search in dimensionless groups. By Buckingham's theorem, a law without a dimensional constant is a
# product of the columns with the target's dimension, times a function of fewer plain numbers.

"The product with the target's dimension and then the groups, as powers of the columns; empty if none."
function group_powers(units::Units, data::Dataset, generator::Generator)::Vector{Vector{
    Float64,
}}
    count, chosen, least = column_count(data), Vector{Float64}[], Inf
    signs = Int[common_sign(column_values(data, j)) for j in 1:count]
    usable, seen = Int[j for j in 1:count if signs[j] != 0], Set{Vector{Int}}()
    for _ in 1:min(GROUP_SEARCH.bases, count^3)
        order = usable[order_of(Float64[uniform!(generator) for _ in usable])]
        base, powers = in_base(units.exponents, order)
        (isempty(base) || any(isnan, powers)) && break
        key = base[order_of(Vector{Float64}(base))]
        key in seen && continue
        push!(seen, key)
        products = products_in_base(base, powers)
        real = all(p -> all(j -> signs[j] > 0 || isinteger(p[j]), 1:count), products)
        size = sum(product -> sum(abs, product), products)
        real && size < least && ((chosen, least) = (products, size))
    end
    return chosen
end

"1 if all `values` are positive, 0 if one is zero, and otherwise -1."
common_sign(values::Vector{Float64})::Int = all(>(0), values) ?
    1 :
    any(iszero, values) ? 0 : -1

function products_in_base(base::Vector{Int}, powers::Matrix{Float64})::Vector{Vector{
    Float64,
}}
    count, products = size(powers, 2) - 1, Vector{Float64}[]
    for j in [count + 1; 1:count]
        j in base && continue
        product = zeros(count)
        for (i, column) in enumerate(base)
            product[column] = j > count ? powers[i, j] : -powers[i, j]
        end
        if j <= count
            product[j] = 1.0
            whole = findfirst(
                m -> all(power -> is_nought(m * power - round(m * power)), product),
                1:6,
            )
            whole === nothing ||
                (product = Float64[round(whole * power) for power in product])
        end
        push!(products, product)
    end
    return products
end

form_values(form::Form, X::Inputs)::Vector{Float64} = evaluate!(tape_of(form), X)

function tape_of(form::Form, tape::Tape = Tape())::Tape
    record_form!(clear!(tape), form, nothing)
    return tape
end

"The values of `forms` as the columns of a table."
function form_table(forms::Vector{Form}, X::Inputs)::Inputs
    values = Float64[]
    for form in forms
        append!(values, form_values(form, X))
    end
    return Inputs(values, X.rows, length(forms), 1, X.rows)
end

"The product with the target's dimension and then the groups, as forms; empty if there is none."
function group_forms(units::Units, problem::Problem)::Vector{Form}
    leaves, generator = column_forms(problem.train),
        Generator(scramble(problem.seed % UInt64))
    return Form[
        product_of(Part{Form}[exact(leaves[j], powers[j]) for j in eachindex(leaves)])
        for powers in group_powers(units, problem.train, generator)
    ]
end

"The simplest products with the dimension of `scale`, which the `groups` lead to from one another."
function balanced_products(scale::Form, groups::Vector{Form})::Vector{Form}
    found, pending, seen = Form[], [scale], Set([scale.key])
    while !isempty(pending) && length(found) < BALANCED_STARTS.count
        push!(found, splice!(pending, argmin(Float64[form.bits for form in pending])))
        for group in groups, power in (1.0, -1.0)
            form = product_of([exact(found[end]), exact(group, power)])
            form.key in seen || (push!(seen, form.key); push!(pending, form))
        end
    end
    return found
end

"The best formulas of the form `scale * f(products)`, and the work that they took."
function search_groups(
    scale::Form,
    products::Vector{Form},
    problem::Problem,
    options::SearchOptions,
    monitor::Monitor,
)::Tuple{Vector{Form}, Int}
    data = sample_rows(problem.train, POOL_ROWS, Generator(problem.seed))
    sizes, X = form_values(scale, data.X), form_table(products, data.X)
    y = Float64[data.y[i] / sizes[i] for i in eachindex(sizes)]
    all(isfinite, y) && all(isfinite, X.data) || return Form[], 0
    starts = [scaled(scale, median_of(y), true)]
    isempty(products) && return starts, 0
    weighted = !isempty(data.weights) || problem.noise > 0
    weights = Float64[
        row_weight(data, i) * sizes[i]^2
        for i in 1:(weighted ? length(y) : 0)
    ]
    outcome = run_search(
        Problem(
            Dataset(X, y, weights),
            nothing,
            problem.space,
            problem.noise,
            problem.seed,
            nothing,
        ),
        with_limits(
            options,
            options.work_limit == UNLIMITED ?
                UNLIMITED :
                ceil(Int, GROUPS_SHARE * options.work_limit),
            options.families,
        ),
        share_of(monitor, GROUPS_SHARE),
    )
    for found in (outcome.rivals, outcome.candidates), candidate in Iterators.take(
            found,
            GROUP_SEARCH.starts,
        )
        push!(starts, times(scale, form_of(candidate.tree, products)))
    end
    return starts, get(outcome.diagnostics, "work", 0)::Int
end

function with_limits(options::SearchOptions, work::Int, families::Bool)::SearchOptions
    return SearchOptions(work, options.threads, families, options.robust, options.without)
end

"A silent clock for this `share` of the time that is left, which an interrupt stops too."
function share_of(monitor::Monitor, share::Float64)::Monitor
    return Monitor(share * remaining(monitor), () -> is_interrupted(monitor), nothing)
end
