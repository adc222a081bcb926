"""Laws that the search was not developed against, as ``name | formula | ranges``.

They estimate how it does on new formulas. One that is used to improve the search no longer
does, and belongs in `search_laws`.
"""

from pystrech._reproduce.laws import read_laws

HELD_OUT_PHYSICS = read_laws("""
snell | x1*sin(x2)/sin(x3) | 1:2 0.2:1.4 0.3:1.4
malus | x1*cos(x2 - x3)**2 | 1:5 0:3 0:3
bragg | 2*x1*sin(x2)/x3 | 1:5 0.1:1.5 1:4
cooling | x1 + (x2 - x1)*exp(-x3*x4) | 1:3 4:8 0.1:1 0:3
logistic | x1/(1 + (x1/x2 - 1)*exp(-x3*x4)) | 5:10 1:3 0.2:1 0:4
morse | x1*(1 - exp(-x2*(x3 - x4)))**2 | 1:5 0.5:1.5 1:4 0.5:1.5
richardson | x1*x2**2*exp(-x3/(x4*x2)) | 1:3
clausius | x1*exp(-x2/x3*(1/x4 - 1/x5)) | 1:3
sackur | x1*x2*(log(x3/(x1*x4**3)) + 2.5) | 1:3 1:3 20:80 0.5:1.2
incline | x1*x2*(sin(x3) - x4*cos(x3)) | 1:5 1:5 0.1:1.5 0.05:0.6
trajectory | x1*sin(x2)/cos(x2) - x3*x1**2/(2*x4**2*cos(x2)**2) | 1:3 0.2:1.2 1:2 3:6
wave | x1*sin(x2*x3 - x4*x5) | 1:3 1:2 1:2 1:2 1:2
standing | 2*x1*sin(x2*x3)*cos(x4*x5) | 1:3 1:2 1:2 1:2 1:2
slit | x1*(sin(x2*x3)/(x2*x3))**2 | 1:5 0.5:2 0.5:2
airy | x1/(1 + x2*sin(x3/2)**2) | 1:5 1:5 0:6
lmtd | x1*x2*(x3 - x4)/log(x3/x4) | 1:3 1:3 4:8 1:3
shannon | x1*log(1 + x2/(x3*x1))/log(2) | 1:5
entropy | -x1*x2*(x3*log(x3) + (1 - x3)*log(1 - x3)) | 1:3 1:3 0.05:0.95
drag | x1*x2/x3*(1 - exp(-x3*x4/x1)) | 1:3
einstein | 3*x1*(x2/x3)**2*exp(x2/x3)/(exp(x2/x3) - 1)**2 | 1:3 1:5 1:3
diffusion | x1/sqrt(4*pi*x2*x3)*exp(-x4**2/(4*x2*x3)) | 1:3 1:2 1:2 0:4
bateman | x1*x2/(x3 - x2)*(exp(-x2*x4) - exp(-x3*x4)) | 1:5 0.2:0.8 1:2 0.2:4
butler | x1*(exp(x2*x3) - exp(-(1 - x2)*x3)) | 1:3 0.3:0.7 0.2:3
ekman | x1*exp(-x2/x3)*cos(x2/x3) | 1:5 0:4 1:3
bethe | x1**2*x2/x3**2*log(2*x4*x3**2/x5) | 1:3 1:3 2:4 1:3 1:2
conical | 2*pi*sqrt(x1*cos(x2)/x3) | 1:5 0.1:1.4 1:5
thomson | x1**2*(1 + cos(x2)**2)/2 | 1:3 0:3
dipolar | x1*x2*(1 - 3*cos(x3)**2)/(4*pi*x4*x5**3) | 1:3 1:3 0:3 1:3 1:3
piston | x1*cos(x3) + sqrt(x2**2 - x1**2*sin(x3)**2) | 1:2 3:5 0:6
windlog | x1/x2*log((x3 - x4)/x5) | 1:3 0.3:0.5 5:10 1:3 0.1:1
chain | 2*sqrt(x1/x2)*sin(x3*x4/2) | 1:5 1:5 0.2:2 1:3
catenary | x1*(exp(x2/x1) + exp(-x2/x1))/2 | 1:3 -3:3
kepler | x1 - x2*sin(x1) | 0:6 0.1:0.9
vft | x1*exp(x2/(x3 - x4)) | 1:3 1:5 4:7 1:2
gibbs | x1 + x2*x3*log(x4*x5/(x6*x7)) | 1:5
acpower | x1*x2*cos(x3)/2 + x4**2*x5 | 1:3
tunnel | 16*x1/x2*(1 - x1/x2)*exp(-2*x3*x4) | 1:2 3:5 0.3:1 0.5:2
schottky | x1*x2/(1 + exp(x2/(x3*x4))) | 1:3
zenith | sin(x1)*sin(x2) + cos(x1)*cos(x2)*cos(x3) | -1.2:1.2 -0.5:0.5 -2:2
paschen | x1*x2*x3/(log(x4*x2*x3) - x5) | 1:3 2:4 2:4 2:4 0.2:1
""")

# Benchmarks of genetic programming, some with fewer columns or other ranges than is usual,
# then five sums of functions.
HELD_OUT_TEXTBOOK = read_laws("""
keijzer-4 | x1**3*exp(-x1)*cos(x1)*sin(x1)*(sin(x1)**2*cos(x1) - 1) | 0:10
livermore-8 | (exp(x1) + exp(-x1))/2 | -1:1
livermore-9 | x1**9 + x1**8 + x1**7 + x1**6 + x1**5 + x1**4 + x1**3 + x1**2 + x1 | -1:1
livermore-15 | x1**0.2 | 0:4
livermore-16 | x1**0.4 | 0:4
livermore-21 | x1**8 + x1**7 + x1**6 + x1**5 + x1**4 + x1**3 + x1**2 + x1 | -1:1
livermore-22 | exp(-0.5*x1**2) | -1:1
jin-3 | 0.2*x1**3 + 0.5*x2**3 - 1.2*x2 - 0.5*x1 | -3:3
r1 | (x1 + 1)**3/(x1**2 - x1 + 1) | -1:1
r2 | (x1**5 - 3*x1**3 + 1)/(x1**2 + 1) | -1:1
r3 | (x1**6 + x1**5)/(x1**4 + x1**3 + x1**2 + x1 + 1) | -1:1
vlad-1 | exp(-(x1 - 1)**2)/(1.2 + (x2 - 2.5)**2) | 0.3:4
vlad-5 | 30*(x1 - 1)*(x3 - 1)/(x2**2*(x1 - 10)) | 0.05:2 1:2 0.05:2
vlad-7 | (x1 - 3)*(x2 - 3) + 2*sin((x1 - 4)*(x2 - 4)) | 0.05:6.05
vlad-8 | ((x1 - 3)**4 + (x2 - 3)**3 - (x2 - 3))/((x2 - 2)**4 + 10) | 0.05:6.05
korns-1 | 1.57 + 24.3*x1 | -50:50
korns-2 | 0.23 + 14.2*(x1 + x2)/(3*x3) | -50:50
korns-3 | -5.41 + 4.9*(x3 - x1 + x2/x4)/(3*x4) | -50:50
korns-4 | -2.3 + 0.13*sin(x1) | -50:50
korns-5 | 3 + 2.13*log(x1) | 0:50
korns-6 | 1.3 + 0.13*sqrt(x1) | 0:50
korns-7 | 213.80940889*(1 - exp(-0.54723748542*x1)) | 0:10
korns-8 | 6.87 + 11*sqrt(7.23*x1*x2*x3) | 0:50
korns-9 | sqrt(x1)/log(x2)*exp(x3)/x4**2 | 1:5 2:5 -2:2 1:5
poly-10 | x1*x2 + x3*x4 + x5*x6 + x1*x7*x9 + x3*x6*x8 | -1:1
strogatz-bacres | 20 - x1 - x1*x2/(1 + 0.5*x1**2) | 1:8 5:40
strogatz-barmag | 0.5*sin(x1 - x2) - sin(x1) | 0:6
strogatz-glider | x1 - cos(x2)/x1 | 0.5:4 0:6
strogatz-pred | x1*(4 - x1 - x2/(1 + x1)) | 0.2:5
strogatz-shear | (cos(x2)**2 + 0.1*sin(x2)**2)*sin(x1) | -3:3
strogatz-vdp | 10*(x2 - (x1**3 - x1)/3) | -2:2
friedman-1 | 10*sin(pi*x1*x2) + 20*(x3 - 0.5)**2 + 10*x4 + 5*x5 | 0:1
sumsin | sin(x1) + sin(2*x1) + sin(3*x1) | -3:3
sinlog | sin(x1)*log(x2 + 1) + exp(-x1) | 0:3
twoexp | 2*exp(-0.5*x1) + 0.7*exp(-3*x1) | 0:5
twolog | log(x1 + 2) + log(x2**2 + 0.5) | 0:3
expsin | exp(sin(x1)) + x1*x2 | -3:3
""")
