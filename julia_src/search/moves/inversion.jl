# What a subexpression should be: the targets, carried down the path from the root.

"""
SiteTarget at site number `index`. With `invert`, the problem is linearised where the site has its target
values, which is exact at the solution however far away the incumbent is; without, where it has its
present ones. The regression gets a column for each constant outside the site.
"""
function aim!(explorer::Explorer, index::Int, invert::Bool)::Bool
    tape, data, aim = explorer.tape, explorer.library.data, explorer.aim
    site, rows, precision = explorer.sites[index],
        row_count(data),
        likelihood_of(explorer).precision
    explorer.site = index
    explorer.effort += aim_effort(rows, length(tape.steps))
    forward!(tape, data.X, 1, rows)
    here, root, values = offset(tape, site.slot), root_offset(tape), tape.values
    copyto!(aim.values, 1, values, here + 1, tape.stride)
    copyto!(aim.target, aim.values)
    if invert
        invert_path!(copyto!(aim.target, data.y), tape, site.slot, rows)
        for i in 1:rows
            isfinite(aim.target[i]) || (aim.target[i] = aim.values[i])
        end
        copyto!(values, here + 1, aim.target, 1, rows)
        for slot in (site.slot + 1):length(tape.steps)
            tape.steps[slot].op == VARIABLE || compute!(tape, slot)
        end
    end
    for i in 1:(tape.stride)
        tape.adjoints[root + i] = i <= rows ? precision[i] : 0.0
        aim.miss[i] = i <= rows ? precision[i] * (data.y[i] - values[root + i]) : 0.0
    end
    backward!(tape, true, length(tape.steps), site.slot + 1)
    copyto!(values, here + 1, aim.values, 1, rows)
    backward!(tape, true, site.slot, 1)
    copyto!(aim.gain, 1, tape.adjoints, here + 1, tape.stride)
    drop_undefined_rows!(explorer)
    regression = explorer.regression
    regression.count = 0
    for (j, slot) in enumerate(tape.slots)
        (site.first_parameter <= j <= site.last_parameter || j == site.scale) && continue
        add_column!(regression, tape.adjoints, offset(tape, slot), j)
    end
    explorer.outer_columns = regression.count
    return inner(aim.gain, 0, aim.gain, 0, tape.stride) > 0
end

# A zero target can make the response infinite on its row, which then says nothing of use.
function drop_undefined_rows!(explorer::Explorer)::Nothing
    tape, aim = explorer.tape, explorer.aim
    @inbounds for i in 1:(tape.stride)
        isfinite(aim.gain[i] + aim.miss[i]) && continue
        aim.gain[i] = aim.miss[i] = 0.0
        for slot in tape.slots
            tape.adjoints[offset(tape, slot) + i] = 0.0
        end
    end
    return nothing
end

"Turn `target` from the values wanted of the root into those wanted of `slot`; NaN if none will do."
function invert_path!(target::Vector{Float64}, tape::Tape, slot::Int, rows::Int)::Nothing
    at, values = length(tape.steps), tape.values
    @inbounds while at != slot
        step = tape.steps[at]
        # Each child's slots are contiguous and end at the child, so the earlier child decides.
        next = slot <= min(step.left, step.right) ?
            min(step.left, step.right) :
            max(step.left, step.right)
        l, r = offset(tape, step.left), offset(tape, step.right)
        for i in 1:rows
            left, right = inverses(step.op, values[l + i], values[r + i], target[i])
            target[i] = next == step.right ? right : left
        end
        at = next
    end
    return nothing
end

"""
Add a column for each constant inside the site, times `factor` if that is given. Where the constants
could scale the site as a whole and `factor` does so too, the first is held.
"""
function add_inner_columns!(
    explorer::Explorer,
    factor::Union{Nothing, Vector{Float64}},
)::Nothing
    tape, site = explorer.tape, explorer.sites[explorer.site]
    held = factor !== nothing && site.form.op == ADD && exact_count(site.form) == 0
    for j in (site.first_parameter + held):(site.last_parameter)
        o = offset(tape, tape.slots[j])
        if factor === nothing
            add_column!(explorer.regression, tape.adjoints, o, j)
        else
            combine!(*, explorer.column, 0, tape.adjoints, o, factor, 0, tape.stride)
            add_column!(explorer.regression, explorer.column, 0, j)
        end
    end
    return nothing
end

"The incumbent's constants, moved by the coefficients of their columns in the regression."
function moved_parameters(explorer::Explorer, coefficients::Vector{Float64})::Vector{
    Float64,
}
    parameters, regression = copy(explorer.tape.parameters), explorer.regression
    for j in 1:(regression.count)
        label = regression.labels[j]
        label > 0 && (parameters[label] += coefficients[j])
    end
    return parameters
end

"The subform at the current site, with these `parameters` of the whole."
function site_form(explorer::Explorer, parameters::Vector{Float64})::Form
    site = explorer.sites[explorer.site]
    site.form.constants == 0 && return site.form
    return rewrite!(Rewrite(parameters, 0, 0, ONE, site.first_parameter - 1, 0), site.form)
end
