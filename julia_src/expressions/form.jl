# The search's normal form: sums of products of powers.
#
# A formula has many trees but few forms, so the search seldom meets it twice, and the constructors
# below leave no constant that another could absorb.

"A term of a sum with its coefficient, or a factor of a product with its exponent."
struct Part{F}
    form::F
    number::Float64
    free::Bool # fitted, not exact
end

"""
A `VARIABLE`, a sum (`ADD`), a product (`MULTIPLY`), or a function of its parts. `key` hashes all
but the fitted numbers, and `bits` is what it takes to state the same. Forms are never changed.
"""
mutable struct Form
    op::Operator
    positive::Bool # known to be positive on every row
    column::Int
    leaves::Int
    sites::Int # the number of subforms, itself included
    constants::Int
    bits::Float64
    key::UInt64
    parts::Vector{Part{Form}}
end

const Parts = Vector{Part{Form}}

"The empty product."
const ONE = Form(MULTIPLY, true, 0, 0, 1, 0, 0.0, UInt64(0), Parts())

exact(form::Form, number::Float64 = 1.0)::Part{Form} = Part(form, number, false)
fitted(form::Form, number::Float64)::Part{Form} = Part(form, number, true)

function variable_form(column::Int, positive::Bool, choices::Int)::Form
    return Form(
        VARIABLE,
        positive,
        column,
        1,
        1,
        0,
        VARIABLE_BITS + log2(choices),
        mix(UInt64(1), column),
        Parts(),
    )
end

function assemble(op::Operator, parts::Parts)::Form
    key, positive, leaves, sites, constants = UInt64(op.code),
        op == ADD || op == MULTIPLY,
        0,
        1,
        0
    bits = op == ADD ? TERM_BITS * (length(parts) - 1) : op == MULTIPLY ? 0.0 : op.bits
    for part in parts
        key = mix(mix(key, part.form.key), part.free ? 0.0 : part.number)
        positive &= part.form.positive && (op != ADD || !part.free && part.number > 0)
        leaves += part.form.leaves
        sites += part.form.sites
        constants += part.form.constants + part.free
        bits += part.form.bits
        if op == ADD
            bits += part.free ? 0.0 : number_bits(part.number)
        elseif op == MULTIPLY
            bits += part.free ? FITTED_EXPONENT_BITS : exponent_bits(part.number)
            bits += BRACKET_BITS * (part.form.op == ADD)
        end
    end
    return Form(
        op,
        positive || op == EXP || op.range[1] > 0,
        0,
        leaves,
        sites,
        constants,
        bits,
        key,
        parts,
    )
end

"`form` with `parts` that differ from its own only in their fitted numbers."
function with_numbers(form::Form, parts::Parts)::Form
    f = form
    return Form(f.op, f.positive, 0, f.leaves, f.sites, f.constants, f.bits, f.key, parts)
end

"No parts yet, but room for `count` without a second allocation."
room_for(count::Int)::Parts = empty!(Parts(undef, count))

"Put `part` in its place by key, adding its number to that of a part with the same form."
function merge_part!(parts::Parts, part::Part{Form})::Nothing
    place = 1
    while place <= length(parts) && parts[place].form.key <= part.form.key
        other = parts[place]
        if same_form(other.form, part.form)
            parts[place] = Part(
                part.form,
                other.number + part.number,
                other.free | part.free,
            )
            parts[place].number == 0 && !parts[place].free && deleteat!(parts, place)
            return nothing
        end
        place += 1
    end
    (part.number == 0 && !part.free) && return nothing
    push!(parts, part)
    for i in length(parts):-1:(place + 1)
        parts[i], parts[i - 1] = parts[i - 1], parts[i]
    end
    return nothing
end

function same_form(a::Form, b::Form)::Bool
    a.key == b.key || return false
    (a.constants == 0 || a === b) && return true
    for (p, q) in zip(a.parts, b.parts)
        abs(p.number - q.number) <= 1.0e-9 * abs(p.number) && same_form(p.form, q.form) ||
            return false
    end
    return true
end

function exact_count(form::Form)::Int
    total = 0
    for part in form.parts
        total += !part.free
    end
    return total
end

function sum_of(terms::Parts)::Form
    parts = room_for(length(terms) + 3)
    for term in terms
        add_term!(parts, term)
    end
    return finish_sum!(parts)
end

function finish_sum!(parts::Parts)::Form
    isempty(parts) && push!(parts, fitted(ONE, 0.0))
    length(parts) == 1 && !parts[1].free && parts[1].number == 1.0 && return parts[1].form
    return assemble(ADD, parts)
end

function add_term!(parts::Parts, term::Part{Form})::Nothing
    form = term.form
    # One coefficient before a sum of exact terms is cheaper than one before each term.
    shared = form.op == ADD && (term.free || abs(term.number) != 1) && exact_count(form) > 1
    (form.op != ADD || shared) && return merge_part!(parts, term)
    for part in form.parts
        add_term!(parts, Part(part.form, part.number * term.number, part.free | term.free))
    end
    return nothing
end

function scaled(form::Form, number::Float64, free::Bool)::Form
    number == 1 && !free && return form
    parts = room_for(form.op == ADD ? length(form.parts) : 1)
    add_term!(parts, Part(form, number, free))
    return finish_sum!(parts)
end

"A product being gathered: its factors, the argument of its one exponential, and its coefficient."
mutable struct Product
    parts::Parts
    exponential::Union{Nothing, Form}
    coefficient::Float64
    free::Bool
end

function product_of(factors::Parts)::Form
    product = Product(room_for(length(factors) + 3), nothing, 1.0, false)
    for factor in factors
        add_factor!(product, factor)
    end
    parts, argument = product.parts, product.exponential
    if argument !== nothing && argument.leaves > 0
        merge_part!(parts, exact(assemble(EXP, [exact(argument)])))
    end
    plain = length(parts) == 1 && !parts[1].free && parts[1].number == 1.0
    form = isempty(parts) ? ONE : plain ? parts[1].form : assemble(MULTIPLY, parts)
    !product.free && product.coefficient == 1.0 && return form
    return scaled(form, product.coefficient, product.free)
end

function add_factor!(product::Product, factor::Part{Form})::Nothing
    form, power = factor.form, factor.number
    whole = !factor.free && isinteger(power)
    if form.op == ADD && (length(form.parts) == 1 || exact_count(form) == 0)
        # Take the scale out of the sum. Under a root, its sign stays inside.
        lead = leading_term(form)
        scale = whole ? lead.number : abs(lead.number)
        product.coefficient *= safe_power(scale, power)
        product.free |= lead.free || factor.free && scale != 1
        inside = Part(divide_sum(form, lead, scale), power, factor.free)
        done = inside.form.op == ADD && (!whole || length(form.parts) > 1)
        done ? merge_part!(product.parts, inside) : add_factor!(product, inside)
    elseif form.op == EXP
        argument = Part(form.parts[1].form, power, factor.free)
        before = product.exponential
        product.exponential = sum_of(
            before === nothing ? [argument] : [exact(before), argument],
        )
    elseif form.op == MULTIPLY && (whole || distributes(form, factor.free))
        for part in form.parts
            add_factor!(
                product,
                Part(part.form, part.number * power, part.free | factor.free),
            )
        end
    else
        merge_part!(product.parts, factor)
    end
    return nothing
end

"Whether a power that is not whole can be taken of each factor: `sqrt(x^2)` is not `x`."
function distributes(form::Form, free::Bool)::Bool
    free && length(form.parts) > 1 && return false
    doubtful = 0
    for part in form.parts
        part.form.positive ||
            !isinteger(part.number) ||
            (doubtful += isinteger(part.number / 2) ? 2 : 1)
    end
    return doubtful <= 1
end

"The term of a sum whose coefficient is made 1: the constant, or else the largest."
function leading_term(form::Form)::Part{Form}
    lead = form.parts[1]
    for part in form.parts
        part.form === ONE && part.number != 0 && return part
        abs(part.number) > abs(lead.number) && (lead = part)
    end
    return lead
end

"The sum `form / scale`, in which `lead` gets an exact coefficient."
function divide_sum(form::Form, lead::Part{Form}, scale::Float64)::Form
    length(form.parts) == 1 && scale == lead.number && return lead.form
    terms = room_for(length(form.parts))
    for part in form.parts
        if part === lead
            add_term!(terms, exact(part.form, scale == lead.number ? 1.0 : -1.0))
        else
            add_term!(terms, Part(part.form, part.number / scale, part.free || lead.free))
        end
    end
    return finish_sum!(terms)
end

power_of(form::Form, power::Float64)::Form = product_of([exact(form, power)])
times(a::Form, b::Form)::Form = product_of([exact(a), exact(b)])
plus(a::Form, b::Form)::Form = sum_of([exact(a), exact(b)])

terms_of(form::Form)::Parts = form.op == ADD ? form.parts : [exact(form)]
factors_of(form::Form)::Parts = form.op == MULTIPLY ? form.parts : [exact(form)]

"The form with the operator of `form` and other `parts`."
function with_parts(form::Form, parts::Parts)::Form
    form.op == ADD && return sum_of(parts)
    form.op == MULTIPLY && return product_of(parts)
    is_frame(form) && return with_frame_parts(form, parts)
    length(parts) == 2 && return function_of(form.op, parts[1].form, parts[2].form)
    return function_of(form.op, parts[1].form)
end

"`form` with every coefficient fitted, those implied inside a sine or an exponential too."
function loosen(form::Form)::Form
    isempty(form.parts) && return form
    parts = similar(form.parts)
    for (i, part) in enumerate(form.parts)
        inside = loosen(part.form)
        is_function(form) && form.op != LOG && (inside = scaled(inside, 1.0, true))
        parts[i] = Part(inside, part.number, part.free || form.op == ADD)
    end
    return with_parts(form, parts)
end

"`form` with `leaves[j]` in place of column `j`."
function with_leaves(form::Form, leaves::Vector{Form})::Form
    form.op == VARIABLE && return leaves[form.column]
    parts = Part{Form}[
        Part(with_leaves(p.form, leaves), p.number, p.free)
        for p in form.parts
    ]
    return with_parts(form, parts)
end

"The normal form of `tree`, with `leaves[j]` for column `j`."
function form_of(tree::Tree, leaves::Vector{Form})::Form
    op = tree.op
    op == VARIABLE && return leaves[tree.column]
    arity(op) == 0 && return scaled(ONE, tree.value, op == CONSTANT)
    right = form_of(tree.right, leaves)
    op == SQRT && return power_of(right, 0.5)
    op == CIRCLE &&
        return power_of(sum_of([exact(ONE), exact(power_of(right, 2.0), -1.0)]), 0.5)
    arity(op) == 1 && return function_of(op, right)
    left = form_of(tree.left, leaves)
    if op == POWER
        right.leaves == 0 || return function_of(EXP, times(right, function_of(LOG, left)))
        return product_of([Part(left, constant_value(right), right.constants > 0)])
    end
    is_hinge(op) && tree.right == number(0.0) && return function_of(op, left)
    op in (ADD, SUBTRACT, MULTIPLY, DIVIDE) || return function_of(op, left, right)
    parts = [exact(left), exact(right, op == ADD || op == MULTIPLY ? 1.0 : -1.0)]
    return op == ADD || op == SUBTRACT ? sum_of(parts) : product_of(parts)
end

"What it takes to find a form: its structure, and something for each constant."
complexity(form::Form)::Float64 = form.bits + NOMINAL_CONSTANT_BITS * form.constants

"Set `used[j]` for each column `j` in `form`."
function mark_columns!(used::Vector{Bool}, form::Form)::Vector{Bool}
    form.op == VARIABLE && (used[form.column] = true)
    for part in form.parts
        mark_columns!(used, part.form)
    end
    return used
end
