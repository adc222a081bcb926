# Value-defining constraints: v_{i,n} is the value of the subtree at node `n` on row `i`.

"""
`relation` must hold where `chosen` is one. Each big-M is the range of the relation's body, which
under the bounds [v_lo, v_up] is the paper's.
"""
function require_if!(
    f::Formulation,
    family::String,
    chosen::Polynomial,
    relation::Relation,
)::Nothing
    body = relation.body
    lower, upper = range_of(f.program, body)
    relation.upper < upper && require!(f, family * "_ub", body ≲ upper * (1 - chosen))
    relation.lower > lower && require!(f, family * "_lb", body ≳ lower * (1 - chosen))
    return nothing
end

"`eqn:varub` and `eqn:varlb`. The operand π is an input with the same value on every row."
function add_operand_values!(f::Formulation)::Nothing
    for n in f.N, i in rows(f)
        lower = upper = total(Polynomial[f.data.X[i, j] * y(f, n, j) for j in columns(f)])
        for op in labels(f, n)
            v_lo, v_up = op == PI ? (Float64(pi), Float64(pi)) : label_range(f, i, n, op)
            lower, upper = lower + v_lo * y(f, n, op), upper + v_up * y(f, n, op)
        end
        require!(f, "var_ub", v(f, i, n) ≲ upper)
        require!(f, "var_lb", v(f, i, n) ≳ lower)
    end
    return nothing
end

"`eqn:noneub` and `eqn:nonelb`, with Σy for the misprinted 1 − Σy; `eqn:indepub`, `eqn:indeplb`."
function add_cozad_operand_values!(f::Formulation)::Nothing
    for n in f.N, i in rows(f)
        v_lo, v_up = range_of(f.program, v(f, i, n))
        require!(f, "none_ub", v(f, i, n) ≲ v_up * y(f, n))
        require!(f, "none_lb", v(f, i, n) ≳ v_lo * y(f, n))
        for j in columns(f)
            require_if!(f, "indep", y(f, n, j), v(f, i, n) ≐ f.data.X[i, j])
        end
        PI in f.L && require_if!(f, "indep", y(f, n, PI), v(f, i, n) ≐ Float64(pi))
    end
    return nothing
end

"Where `chosen` is one, `value` is at least `least` in size."
function require_size!(
    f::Formulation,
    family::String,
    chosen::Polynomial,
    value::Polynomial,
    least::Float64,
)::Nothing
    # The paper's ϵy ≤ v², divided by ϵ so that SCIP's tolerance cannot swallow it.
    least > 0 && require!(f, family, chosen ≲ min(least^-2, 1.0e8) * (value * value))
    return nothing
end

"`eqn:cstub` and `eqn:cstlb`, and the least size of a constant."
function add_constant_values!(f::Formulation)::Nothing
    CONSTANT in f.L || return nothing
    for n in f.N
        for i in rows(f)
            require_if!(f, "cst", y(f, n, CONSTANT), v(f, i, n) ≐ c(f, n))
        end
        require_size!(f, "cst_size", y(f, n, CONSTANT), c(f, n), f.options.min_constant)
    end
    return nothing
end

"""
The paper's ϵ for a numerator or the argument of a root, which are well defined at zero. It is
lifted on a row whose own data are smaller, or it would exclude `x1/x2` and `sqrt(x1)` there.
"""
function least_operand(f::Formulation, i::Int)::Float64
    ϵ = f.options.min_operand
    for j in columns(f)
        abs(f.data.X[i, j]) < ϵ && return 0.0
    end
    return f.data.y[i]^2 < ϵ ? 0.0 : ϵ
end
