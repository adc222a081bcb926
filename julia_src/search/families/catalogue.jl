# Everyday curves of one input, in the constants that people quote.

"""
What a constant does, which says where to start it and what values it may have. A `LINEAR` one is
solved for. A `RATE` or a `FREQUENCY` multiplies the input, a `SIZE` is compared with it, a `LOCATION`
is subtracted from it, and a `BREADTH` divides what is left. A `BARRIER` is divided by the input.
"""
@enum Role LINEAR RATE SIZE BARRIER LOCATION BREADTH EXPONENT STEEPNESS FREQUENCY PHASE

"A constant's name tells its role."
const ROLES = Dict(
    "k" => RATE,
    "k1" => RATE,
    "k2" => RATE,
    "K" => SIZE,
    "K1" => SIZE,
    "K2" => SIZE,
    "tau" => SIZE,
    "E" => BARRIER,
    "centre" => LOCATION,
    "midpoint" => LOCATION,
    "width" => BREADTH,
    "sigma" => BREADTH,
    "n" => EXPONENT,
    "h" => STEEPNESS,
    "omega" => FREQUENCY,
    "phase" => PHASE,
)

"""
A named curve of column 1. `parameters` names each constant of `tree`, and `roles` has one entry for
each distinct name. `bits` is its prior: 2 for the commonest, and 9 for one of a specialist's.
"""
struct Family
    name::String
    bits::Float64
    tree::Tree
    parameters::Vector{String}
    roles::Vector{Role}
end

function Family(name::String, bits::Int, formula::Expr)
    parameters = String[]
    tree = read_formula!(parameters, formula)
    return Family(
        name,
        bits,
        tree,
        parameters,
        Role[get(ROLES, p, LINEAR) for p in unique(parameters)]
    )
end

function read_formula!(parameters::Vector{String}, @nospecialize(formula::Any))::Tree
    formula === :x && return variable(1)
    formula isa Real && return number(Float64(formula)::Float64)
    if formula isa Symbol
        push!(parameters, String(formula))
        return constant(1.0)
    end
    head, operands = (formula::Expr).args[1]::Symbol, (formula::Expr).args[2:end]
    op = head == :^ ? POWER : find_operator(String(head), OPERATORS)
    tree = read_formula!(parameters, operands[1])
    length(operands) == 1 &&
        return op == SUBTRACT ? Tree(MULTIPLY, number(-1.0), tree) : Tree(op, tree)
    for operand in operands[2:end]
        tree = Tree(op, tree, read_formula!(parameters, operand))
    end
    return tree
end

const FAMILIES = Family[
    Family("proportional", 3, :(slope * x)),
    Family("line", 2, :(slope * x + intercept)),
    Family("quadratic", 4, :(a * x^2 + b * x + c)),
    Family("quadratic through the origin", 6, :(a * x^2 + b * x)),
    Family("cubic", 8, :(a * x^3 + b * x^2 + c * x + d)),
    Family("square law", 5, :(a * x^2)),
    Family("square law with offset", 7, :(a * x^2 + c)),
    Family("cube law", 7, :(a * x^3)),
    Family("fourth-power law", 8, :(a * x^4)),
    Family("square root", 5, :(a * sqrt(x))),
    Family("square root with offset", 7, :(a * sqrt(x) + c)),
    Family("three-halves power", 7, :(a * x^1.5)),
    Family("inverse", 4, :(a / x)),
    Family("inverse with offset", 6, :(a / x + c)),
    Family("inverse square", 5, :(a / x^2)),
    Family("inverse square with offset", 7, :(a / x^2 + c)),
    Family("inverse square root", 7, :(a / sqrt(x))),
    Family("line and inverse", 8, :(a * x + b / x)),
    Family("line and inverse with offset", 8, :(a * x + b / x + c)),
    Family("power law", 3, :(a * x^n)),
    Family("power law with offset", 7, :(a * x^n + c)),
    Family("logarithm", 4, :(a * log(x) + c)),
    Family("shifted logarithm", 8, :(a * log(1 + x / K))),
    Family("exponential decay", 3, :(A * exp(-k * x))),
    Family("exponential growth", 3, :(A * exp(k * x))),
    Family("decay to a level", 3, :(A * exp(-k * x) + c)),
    Family("growth with offset", 7, :(A * exp(k * x) + c)),
    Family("exponential rise", 4, :(A * (1 - exp(-k * x)))),
    Family("growth from zero", 7, :(A * (exp(k * x) - 1))),
    Family("two decays", 6, :(A1 * exp(-k1 * x) + A2 * exp(-k2 * x))),
    Family("rise and decay", 7, :(A * (exp(-k1 * x) - exp(-k2 * x)))),
    Family("critically damped pulse", 6, :(A * x * exp(-k * x))),
    Family("power law with cut-off", 9, :(A * x^n * exp(-k * x))),
    Family("stretched exponential", 7, :(A * exp(-(x / tau)^h))),
    Family("Weibull rise", 9, :(A * (1 - exp(-(x / tau)^h)))),
    Family("Arrhenius", 4, :(A * exp(-E / x))),
    Family("reversed Arrhenius", 7, :(A * exp(E / x))),
    Family("Antoine", 9, :(A * exp(-E / (x + K)))),
    Family("blackbody", 9, :(A * x^3 / (exp(k * x) - 1))),
    Family("saturation", 3, :(V * x / (K + x))),
    Family("saturation with offset", 7, :(V * x / (K + x) + c)),
    Family("saturation on a slope", 9, :(V * x / (K + x) + slope * x)),
    Family("two-site saturation", 8, :(V1 * x / (K1 + x) + V2 * x / (K2 + x))),
    Family("substrate inhibition", 9, :(V * x / (K1 + x + x^2 / K2))),
    Family("hyperbola", 5, :(A / (1 + x / K))),
    Family("Hill", 5, :(V * x^h / (K^h + x^h))),
    Family("falling Hill", 7, :(A / (1 + (x / K)^h))),
    Family("dose-response", 7, :(A / (1 + (x / K)^h) + c)),
    Family("logistic", 4, :(A / (1 + exp(-(x - midpoint) / width)))),
    Family("falling logistic", 6, :(A / (1 + exp((x - midpoint) / width)))),
    Family("logistic with offset", 5, :(A / (1 + exp(-(x - midpoint) / width)) + c)),
    Family("Gompertz", 7, :(A * exp(-exp(-(x - midpoint) / width)))),
    Family("hyperbolic tangent", 6, :(A * tanh(k * x))),
    Family("hyperbolic tangent", 7, :(A * (1 - 2 / (1 + exp(2 * k * x))))),
    Family("Gaussian peak", 4, :(A * exp(-(x - centre)^2 / (2 * sigma^2)))),
    Family(
        "Gaussian peak on a baseline",
        5,
        :(A * exp(-(x - centre)^2 / (2 * sigma^2)) + c),
    ),
    Family(
        "Gaussian peak on a slope",
        9,
        :(A * exp(-(x - centre)^2 / (2 * sigma^2)) + slope * x + c),
    ),
    Family("centred Gaussian", 7, :(A * exp(-x^2 / (2 * sigma^2)))),
    Family("log-normal peak", 9, :(A * exp(-(h * log(x / K))^2))),
    Family("Lorentzian peak", 5, :(A / (1 + ((x - centre) / width)^2))),
    Family("Lorentzian peak on a baseline", 6, :(A / (1 + ((x - centre) / width)^2) + c)),
    Family("centred Lorentzian", 7, :(A / (1 + (x / K)^2))),
    Family("sum in quadrature", 7, :(A * sqrt(1 + (x / K)^2))),
    Family("low-pass response", 7, :(A / sqrt(1 + (x / K)^2))),
    Family("high-pass response", 8, :(A * x / sqrt(K^2 + x^2))),
    Family("resonance", 8, :(A / sqrt((K^2 - x^2)^2 + (width * x)^2))),
    Family("sine", 6, :(A * sin(omega * x))),
    Family("cosine", 6, :(A * cos(omega * x))),
    Family("oscillation", 4, :(A * sin(omega * x + phase))),
    Family("oscillation about a level", 4, :(A * sin(omega * x + phase) + c)),
    Family("damped cosine", 6, :(A * exp(-k * x) * cos(omega * x))),
    Family("damped sine", 7, :(A * exp(-k * x) * sin(omega * x))),
    Family("damped oscillation", 5, :(A * exp(-k * x) * sin(omega * x + phase))),
    Family(
        "damped oscillation about a level",
        7,
        :(A * exp(-k * x) * sin(omega * x + phase) + c),
    ),
]
