# Where the search in a template starts. Stand-ins for the unknown functions put its constants near their
# values, and let one gap be searched while the others are roughly right.

"The tree on `tape`, and the parameter of each of its constants."
function tree_on(tape::Tape)::Tuple{Tree, Vector{Int}}
    trees, ties = Tree[], Int[]
    for step in tape.steps
        op = step.op
        op == CONSTANT && push!(ties, step.left)
        push!(
            trees,
            arity(op) == 0 ?
                Tree(op, op == VARIABLE ? step.left : 0, step.value) :
                arity(op) == 1 ?
                    Tree(op, trees[step.right]) :
                    Tree(op, trees[step.left], trees[step.right]),
        )
    end
    return trees[end], ties
end

"`form` with its constants fitted from no start; `nothing` if it is undefined wherever that looked."
function fitted_anew(form::Form, problem::Problem, monitor::Monitor)::Union{Nothing, Form}
    tape = tape_of(form)
    tree, ties = tree_on(tape)
    model = Model(tree, ties, problem.space.constant_lower, problem.space.constant_upper)
    count = length(tape.parameters)
    fit, _ = least_squares(
        Objective(model, problem.train),
        Start(ones(count), fill(false, count)),
        Generator(problem.seed),
        share_of(monitor, TEMPLATE_STARTS.share),
    )
    fit.error < Inf || return nothing
    tape.parameters[ties] = fit.parameters[model.positions]
    return rewrite(form, tape.parameters)
end

function fitted_on(form::Form, data::Dataset)::Form
    fitter = Fitter(tape_of(form))
    precision = likelihoods_of(data, 0.0)[1].precision
    minimize!(fitter, data, precision, TEMPLATE_STARTS.iterations, 1.0e-8)
    return rewrite(form, fitter.tape.parameters)
end

"`form` with a term of this `degree` in each argument added to each gap."
function with_terms(form::Form, template::Template, degree::Float64)::Form
    for (gap, leaves) in zip(template.gaps, template.leaves)
        terms = Part{Form}[fitted(power_of(leaf, degree), 0.0) for leaf in leaves]
        form = with_part(
            form,
            gap,
            exact(sum_of(push!(terms, exact(form.parts[gap].form)))),
        )
    end
    return form
end

"A power of each positive argument, and a straight line in the others."
function power_stand_in(leaves::Vector{Form})::Form
    factors = Part{Form}[
        leaf.positive ? fitted(leaf, 1.0) : exact(plus(ONE, scaled(leaf, 0.1, true)))
        for leaf in leaves
    ]
    return scaled(product_of(factors), 1.0, true)
end

"The template with constants, lines, parabolas and powers in its gaps, and each with one gap emptied."
function template_starts(template::Template, whole::Problem, monitor::Monitor)::Vector{Form}
    data = sample_rows(whole.train, TEMPLATE_STARTS.rows, Generator(whole.seed))
    problem, starts = with_data(whole, data, nothing), Form[]
    blank = filled(template, Form[blank_form() for _ in template.gaps])
    lines = with_terms(blank, template, 1.0)
    powers = filled(template, Form[power_stand_in(leaves) for leaves in template.leaves])
    affordable(form::Form) = is_expressible(form, problem.space) &&
        2 * form.constants <= row_count(data)
    for form in (blank, lines, powers)
        fit = form === blank || affordable(form) ?
            fitted_anew(form, problem, monitor) :
            nothing
        fit === nothing && continue
        push!(starts, fit)
        curved = with_terms(fit, template, 2.0)
        form === lines && affordable(curved) && push!(starts, fitted_on(curved, data))
    end
    for form in copy(starts), gap in template.gaps
        filling = form.parts[gap].form
        filling.leaves > 0 || continue
        level = scaled(ONE, median_of(form_values(filling, data.X)), true)
        push!(starts, with_part(form, gap, exact(level)))
    end
    return isempty(starts) ? [blank] : starts
end
