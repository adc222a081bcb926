"""Laws for the search benchmark beyond the paper's 71, as ``name | formula | ranges``."""

from pystrech._reproduce.laws import read_laws

# Feynman equations that need exp, log, sin or cos, by their number in the Lectures, then
# other laws of physics and chemistry.
PHYSICS = read_laws("""
I.6.2a | exp(-x1**2/2)/sqrt(2*pi) | 1:3
I.6.2 | exp(-(x2/x1)**2/2)/(sqrt(2*pi)*x1) | 1:3
I.6.2b | exp(-((x2 - x3)/x1)**2/2)/(sqrt(2*pi)*x1) | 1:3
I.12.11 | x1*(x2 + x3*x4*sin(x5)) | 1:5
I.18.12 | x1*x2*sin(x3) | 1:5 1:5 0:5
I.18.14 | x1*x2*x3*sin(x4) | 1:5
I.29.16 | sqrt(x1**2 + x2**2 - 2*x1*x2*cos(x3 - x4)) | 1:5
I.30.3 | x1*sin(x3*x2/2)**2/sin(x2/2)**2 | 1:5
I.37.4 | x1 + x2 + 2*sqrt(x1*x2)*cos(x3) | 1:5
I.40.1 | x1*exp(-x2*x5*x3/(x6*x4)) | 1:5
I.41.16 | x3*x1**3/(2*pi**3*x5**2*(exp(x3*x1/(2*pi*x4*x2)) - 1)) | 1:5
I.44.4 | x1*x2*x3*log(x5/x4) | 1:5
I.50.26 | x1*(cos(x2*x3) + x4*cos(x2*x3)**2) | 1:3
II.6.11 | x2*cos(x3)/(4*pi*x1*x4**2) | 1:3
II.6.15b | 3*x2*cos(x3)*sin(x3)/(4*pi*x1*x4**3) | 1:3
II.11.17 | x1*(1 + x5*x6*cos(x4)/(x2*x3)) | 1:3
II.15.4 | -x1*x2*cos(x3) | 1:5
II.35.18 | x1/(exp(x4*x5/(x2*x3)) + exp(-x4*x5/(x2*x3))) | 1:3
II.35.21 | x1*x2*(1 - 2/(exp(2*x2*x3/(x4*x5)) + 1)) | 1:5
III.4.32 | 1/(exp(x1*x2/(2*pi*x3*x4)) - 1) | 1:5
III.4.33 | x1*x2/(2*pi*(exp(x1*x2/(2*pi*x3*x4)) - 1)) | 1:5
III.8.54 | sin(2*pi*x1*x2/x3)**2 | 1:2 1:2 1:4
III.9.52 | 8*pi*x1*x2/(x3*x4)*(sin((x5 - x6)*x3/2)/(x5 - x6))**2 | 1:3 1:3 1:3 1:3 1:5 1:5
III.14.14 | x1*(exp(x2*x3/(x4*x5)) - 1) | 1:5 1:2 1:2 1:2 1:2
III.15.12 | 2*x1*(1 - cos(x2*x3)) | 1:5
III.17.37 | x1*(1 + x2*cos(x3)) | 1:5
rutherford | (x1*x2*x3*x4*x5/(4*x6*sin(x7/2)**2))**2 | 1:2 1:2 1:5 1:2 1:2 1:3 1:3
compton | x1/(1 + x1/(x2*x3**2)*(1 - cos(x4))) | 1:3
orbit | x1*(1 - x2**2)/(1 + x2*cos(x3 - x4)) | 1:3 0.1:0.8 0:6 0:6
doppler | x3*sqrt(1 - x2**2/x1**2)/(1 + x2/x1*cos(x4)) | 5:20 1:3 1:5 0:6
damped | x1*exp(-x2*x3)*cos(x4*x3) | 1:5 0.1:1 0:3 1:3
arrhenius | x1*exp(-x2/(x3*x4)) | 1:5
nernst | x1 - x2*x3/(x4*x5)*log(x6) | 1:5
rocket | x1*log(x2/x3) - x4*x5 | 2:5 5:10 1:3 1:2 0:1
charging | x1*(1 - exp(-x2/(x3*x4))) | 1:3
projectile | x1**2*sin(2*x2)/x3 | 1:5 0.1:1.5 1:5
fermi | 1/(exp((x1 - x2)/(x3*x4)) + 1) | 1:3
yukawa | x1*x2*exp(-x3/x4)/(4*pi*x5*x3) | 1:3
coaxial | 2*pi*x1*x2/log(x3/x4) | 1:5 1:5 3:6 1:2
maxwell | sqrt(2/pi)*sqrt(x1/(x2*x3))**3*x4**2*exp(-x1*x4**2/(2*x2*x3)) | 1:2
pipe | 2*pi*x1*x2*(x3 - x4)/log(x5/x6) | 1:3 1:3 3:5 1:2 3:6 1:2
link | x1*x2*x3*x4**2*cos(x5)*exp(-x6*x7)/(16*pi**2*x7**2*x8*x9) | 1:2
""")

# The usual benchmarks of genetic programming, under their usual names.
TEXTBOOK = read_laws("""
nguyen-1 | x1**3 + x1**2 + x1 | -1:1
nguyen-2 | x1**4 + x1**3 + x1**2 + x1 | -1:1
nguyen-3 | x1**5 + x1**4 + x1**3 + x1**2 + x1 | -1:1
nguyen-4 | x1**6 + x1**5 + x1**4 + x1**3 + x1**2 + x1 | -1:1
nguyen-5 | sin(x1**2)*cos(x1) - 1 | -1:1
nguyen-6 | sin(x1) + sin(x1 + x1**2) | -1:1
nguyen-7 | log(x1 + 1) + log(x1**2 + 1) | 0:2
nguyen-8 | sqrt(x1) | 0:4
nguyen-9 | sin(x1) + sin(x2**2) | 0:1
nguyen-10 | 2*sin(x1)*cos(x2) | 0:1
nguyen-11 | x1**x2 | 0:1
nguyen-12 | x1**4 - x1**3 + x2**2/2 - x2 | 0:1
koza-2 | x1**5 - 2*x1**3 + x1 | -1:1
koza-3 | x1**6 - 2*x1**4 + x1**2 | -1:1
keijzer-1 | 0.3*x1*sin(2*pi*x1) | -1:1
keijzer-5 | 30*x1*x3/((x1 - 10)*x2**2) | -1:1 1:2 -1:1
keijzer-7 | log(x1) | 1:100
keijzer-9 | log(x1 + sqrt(x1**2 + 1)) | 0:100
keijzer-11 | x1*x2 + sin((x1 - 1)*(x2 - 1)) | -3:3
keijzer-13 | 6*sin(x1)*cos(x2) | -3:3
keijzer-14 | 8/(2 + x1**2 + x2**2) | -3:3
keijzer-15 | x1**3/5 + x2**3/2 - x2 - x1 | -3:3
constant-1 | 3.39*x1**3 + 2.12*x1**2 + 1.78*x1 | -1:1
constant-2 | sin(x1**2)*cos(x1) - 0.75 | -1:1
constant-3 | sin(1.5*x1)*cos(0.5*x2) | 0:1
constant-4 | 2.7*x1**x2 | 0:1
constant-5 | sqrt(1.23*x1) | 0:4
constant-6 | x1**0.426 | 0:4
constant-7 | 2*sin(1.3*x1)*cos(x2) | 0:1
constant-8 | log(x1 + 1.4) + log(x1**2 + 1.3) | 0:2
livermore-1 | 1/3 + x1 + sin(x1**2) | -10:10
livermore-2 | sin(x1**2)*cos(x1) - 2 | -1:1
livermore-3 | sin(x1**3)*cos(x1**2) - 1 | -1:1
livermore-4 | log(x1 + 1) + log(x1**2 + 1) + log(x1) | 0:2
livermore-5 | x1**4 - x1**3 + x1**2 - x2 | 0:1
livermore-6 | 4*x1**4 + 3*x1**3 + 2*x1**2 + x1 | -1:1
livermore-7 | (exp(x1) - exp(-x1))/2 | -1:1
livermore-10 | 6*sin(x1)*cos(x2) | 0:1
livermore-11 | x1**4/(x1 + x2) | -1:1
livermore-12 | x1**5/x2**3 | -1:1
livermore-13 | x1**(1/3) | 0:4
livermore-14 | x1**3 + x1**2 + x1 + sin(x1) + sin(x1**2) | -1:1
livermore-18 | sin(x1**2)*cos(x1) - 5 | -1:1
livermore-19 | x1**5 + x1**4 + x1**2 + x1 | -1:1
livermore-20 | exp(-x1**2) | -1:1
jin-1 | 2.5*x1**4 - 1.3*x1**3 + 0.5*x2**2 - 1.7*x2 | -3:3
jin-2 | 8*x1**2 + 8*x2**3 - 15 | -3:3
jin-4 | 1.5*exp(x1) + 5*cos(x2) | -3:3
jin-6 | 1.35*x1*x2 + 5.5*sin((x1 - 1)*(x2 - 1)) | -3:3
pagie-1 | 1/(1 + x1**-4) + 1/(1 + x2**-4) | -5:5
""")

# Functions as a user would define them.
FUNCTIONS = {
    "sat": "sat(u) = u/(1 + u)",
    "softplus": "softplus(u) = log(1 + exp(u))",
}

# Two laws for each operator beyond the default ones, and one for each of FUNCTIONS. A law is
# named after the function that its answer must call.
OPERATORS = read_laws("""
tanh-1 | 2.37*x1*tanh(0.713*x2/x3) | 1:5 1:5 1:5
tanh-2 | 0.83 + 1.91*tanh(1.37*x1 - 2.21) | 0:4
sinh-1 | 0.437*x1*sinh(1.29*x2) | 1:5 -2:2
sinh-2 | 1.73*sinh(0.871*x1/x2) + 0.59 | 0.5:4 1:2
cosh-1 | 1.63*cosh(0.741*x1) - 0.92 | -3:3
cosh-2 | 3.19*x1/cosh(0.613*x2*x3) | 1:5 0.2:2 1:3
tan-1 | 1.87*x1*tan(0.431*x2) | 1:5 0.2:3
tan-2 | 0.67 + 2.43*tan(0.293*x1*x2) | 0.5:2 0.5:2.3
atan-1 | 1.41*x1*atan(2.63*x2/x3) | 1:5 0.1:3 1:5
atan-2 | 0.57 + 2.19*atan(1.73*x1 - 3.11) | -1:5
asin-1 | asin(x1*sin(x2)) | 0.1:1 1:5
asin-2 | 2.71*x1*asin(0.383*x2/x3) | 1:5 0.2:2.5 1:2
acos-1 | 1.53*x1*acos(0.317*x2) | 1:5 -3:3
acos-2 | 0.79 + 2.11*acos(0.463*x1/x2) | -2:2 1:2
erf-1 | 3.23*x1*erf(0.571*x2/sqrt(x3)) | 1:5 0.1:4 1:5
erf-2 | 1.19 + 0.87*erf(1.43*x1 - 2.57) | 0:4
abs-1 | 0.73 + 1.91*abs(x1 - 2.37) | 0:5
abs-2 | 2.83*x1*abs(x2 - 0.617*x3) | 1:5 0:4 1:5
min-1 | 1.77*x2*min(x1, 2.83) | 0.5:5 1:5
min-2 | 0.47 + 2.29*min(x1, 0.719*x2) | 1:5 1:7
max-1 | 1.61*x2*max(x1 - 2.13, 0) | 0:5 1:5
max-2 | 3.07*max(x1, 1.39*x2)/x3 | 1:7 1:5 1:5
sat-1 | 2.59*x1*sat(0.677*x2/x3) | 1:5 0.2:5 1:3
softplus-1 | 1.31*x2*softplus(2.17*x1) | -2:2 1:5
""")
