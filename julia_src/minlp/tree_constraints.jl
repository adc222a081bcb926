# Tree-defining constraints: `y` must describe an expression tree.

"`cozad:grammar1` and `cozad:grammar2`: at most one label to a node, and some input in the tree."
function add_shared_tree_constraints!(f::Formulation)::Nothing
    for n in f.N
        require!(f, "cozad_grammar1", y(f, n) ≲ 1)
    end
    return require!(
        f,
        "cozad_grammar2",
        total(Polynomial[y(f, n, VARIABLE) for n in f.N]) ≳ 1,
    )
end

"`constr:grammar1` and `constr:grammar2`: a child exists exactly where its parent needs it."
function add_tree_constraints!(f::Formulation)::Nothing
    for n in nonterminals(f)
        require!(f, "grammar1", y(f, n, f.B) + y(f, n, f.U) ≐ y(f, 2n + 1))
        require!(f, "grammar2", y(f, n, f.B) ≐ y(f, 2n))
    end
    return nothing
end

"`cozad:grammar3` to `cozad:grammar6`, which admit nodes that are cut off from the root."
function add_cozad_tree_constraints!(f::Formulation)::Nothing
    for n in nonterminals(f)
        operand = y(f, n, f.L) + y(f, n, VARIABLE)
        require!(f, "cozad_grammar3", y(f, n, f.B) + y(f, n, f.U) ≲ y(f, 2n + 1))
        require!(f, "cozad_grammar4", y(f, n, f.B) ≲ y(f, 2n))
        require!(f, "cozad_grammar5", y(f, n, f.U) + operand ≲ 1 - y(f, 2n))
        require!(f, "cozad_grammar6", operand ≲ 1 - y(f, 2n + 1))
    end
    return nothing
end
