# The optional constraints: redundancy, implication and symmetry.

"""
Whether `A op c` has a twin with another constant, `A + (−c)` or `A * (1/c)`, so that a cut may
remove it. Integer constants have no such twins, nor do operators on integers.
"""
function has_constant_twin(f::Formulation, op::Operator)::Bool
    space = f.space
    space.integer_constants && return false
    op == SUBTRACT && return ADD in f.B && space.constant_lower == -space.constant_upper
    op == DIVIDE && return MULTIPLY in f.B
    return arity(op) == 1
end

"Whether `constr:redun2` and `constr:redun3` apply at `n`; the paper misprints this as ∉."
can_reassociate(f::Formulation, n::Int)::Bool = perfect_height(f, n) >= 2

"`constr:redun2`, `constr:redun3` and `constr:redun1`."
function add_redundancy_cuts!(f::Formulation)::Nothing
    needed = Operator[op for op in [f.B; f.U] if !has_constant_twin(f, op)]
    for n in nonterminals(f)
        if can_reassociate(f, n)
            require!(f, "redun2", y(f, n, ADD) + y(f, 2n + 1, SUBTRACT) ≲ 1)
            require!(f, "redun3", y(f, n, MULTIPLY) + y(f, 2n + 1, DIVIDE) ≲ 1)
        end
        f.space.integer_constants && continue
        require!(f, "redun1", y(f, 2n + 1, CONSTANT) ≲ y(f, n, needed))
    end
    return nothing
end

"`cozad:redun1` to `cozad:redun3`."
function add_cozad_redundancy_cuts!(f::Formulation)::Nothing
    f.space.integer_constants && return nothing
    for n in nonterminals(f)
        constant = y(f, 2n + 1, CONSTANT)
        require!(f, "cozad_redun1", constant + y(f, n, f.U) ≲ 1)
        if has_constant_twin(f, SUBTRACT)
            require!(f, "cozad_redun2", constant + y(f, n, SUBTRACT) ≲ 1)
        end
        has_constant_twin(f, DIVIDE) &&
            require!(f, "cozad_redun3", constant + y(f, n, DIVIDE) ≲ 1)
    end
    return nothing
end

"`cozad:redun4` to `cozad:redun6`."
function add_shared_redundancy_cuts!(f::Formulation)::Nothing
    for n in nonterminals(f)
        if !f.space.integer_constants
            require!(f, "cozad_redun4", y(f, 2n, CONSTANT) + y(f, 2n + 1, CONSTANT) ≲ 1)
        end
        if EXP in f.U && LOG in f.U && !is_terminal(f, 2n + 1)
            require!(f, "cozad_redun5", y(f, n, EXP) + y(f, 2n + 1, LOG) ≲ 1)
            require!(f, "cozad_redun6", y(f, n, LOG) + y(f, 2n + 1, EXP) ≲ 1)
        end
    end
    return nothing
end

"Whether `argument`, as the right child of `op`, is outside its domain on some row."
function leaves_domain(f::Formulation, op::Operator, argument::Tree)::Bool
    for value in evaluate(argument, f.data.X)
        isnan(apply(op, 1.0, value)) && return true
    end
    return false
end

restricted_operators(f::Formulation)::Vector{Operator} = Operator[
    op
    for op in [f.B; f.U]
    if op in (DIVIDE, SQRT, LOG, CIRCLE, ASIN, ACOS)
]

"`constr:impl1` to `constr:impl4`: X_zero and X_nega are the columns that leave a domain."
function add_implication_cuts!(f::Formulation)::Nothing
    for op in restricted_operators(f), j in columns(f)
        leaves_domain(f, op, variable(j)) || continue
        for n in nonterminals(f)
            require!(f, "impl", y(f, n, op) + y(f, 2n + 1, j) ≲ 1)
        end
    end
    return nothing
end

"""
The cuts against trees such as `sqrt(x_j * x_k)`, only where one row does leave the domain. The
cuts for all such `k` are merged, as in `lem:multichoice`.
"""
function add_depth_two_implication_cuts!(f::Formulation)::Nothing
    for op in restricted_operators(f), inner in f.B, j in columns(f)
        invalid = Int[]
        for k in columns(f)
            leaves_domain(f, op, Tree(inner, variable(j), variable(k))) && push!(invalid, k)
        end
        for n in nonterminals(f)
            (isempty(invalid) || is_terminal(f, 2n + 1)) && continue
            right = total(Polynomial[y(f, 4n + 3, k) for k in invalid])
            require!(
                f,
                "impl_two",
                y(f, n, op) + y(f, 2n + 1, inner) + y(f, 4n + 2, j) + right ≲ 3,
            )
        end
    end
    return nothing
end

"`eqn:main:sym`: on the first row, the left operand of `+` or `*` is the larger."
function add_symmetry_cuts!(f::Formulation)::Nothing
    for n in nonterminals(f)
        perfect_height(f, n) >= 1 || continue
        require_if!(
            f,
            "sym",
            y(f, n, ADD) + y(f, n, MULTIPLY),
            v(f, 1, 2n) ≳ v(f, 1, 2n + 1),
        )
    end
    return nothing
end
