"""Laboratory curves of several parts, steps and steep laws, for the search without families."""

import re
from collections.abc import Iterator

from everyday_curves import Curve, draw_curve, read_forms

ROWS, NOISE = 150, 0.005

# As in everyday_curves.py. `gauss(c, w)` is a Gaussian, `lorentz(c, w)` a Lorentzian and
# `step(c, w)` a logistic.
_PARTS = {
    "gauss": "exp(-((x1 - {})/{})**2)",
    "lorentz": "(1/(1 + ((x1 - {})/{})**2))",
    "step": "(1/(1 + exp(-(x1 - {})/{})))",
}
_DEVELOPED = """
two-peaks | p1*gauss(p2, p3) + p4*gauss(p5, p6) | 0:1 | 1:2 .3:.4 .06:.1 .5:1 .55:.7 .08:.14
peak-on-slope | p1*gauss(p2, p3) + p4*x1 + p5 | 1:2 | 1:2 1.35:1.65 .05:.12 .4:.9 .3:.8
peak-on-level | p1*gauss(p2, p3) + p4 | 5:6 | 1:2 5.3:5.7 .05:.15 .3:.8
line-on-level | p1*lorentz(p2, p3) + p4 | 3:4 | 1:2 3.3:3.7 .03:.1 .2:.7
doublet | p1*lorentz(p2, p3) + p4*lorentz(p5, p6) | 1:2 | 1:2 1.3:1.4 .03:.06 .5:1 1.55:1.7 .04:.08
peak-on-decay | p1*gauss(p2, p3) + p4*exp(-p5*x1) | 0:1 | .5:1 .5:.7 .05:.1 1:2 2:4
beats | p1*sin(p2*x1) + p3*sin(p4*x1) | 0:1 | 1:2 50:54 .6:1 58:63
wave-on-slope | p1*sin(p2*x1 + p3) + p4*x1 | 0:1 | .5:1 30:70 .5:2.5 2:4
ringing | p1*exp(-p2*x1)*sin(p3*x1 + p4) | 0:1 | 1:2 2:4 40:80 .4:1.2
chirp | p1*sin(p2*x1**2) | 0:1 | 1:2 30:60
two-logs | p1*log(x1 + p2) + p3*log(x1**2 + p4) + p5 | 0:5 | .8:1.3 .02:.06 .8:1.3 .7:1.5 1:2
fermi-step | p1*(1 - step(p2, p3)) | 300:360 | 1:2 325:335 2:4
melting | p1*step(p2, p3) + p4 | 300:360 | 1:2 320:340 2:4 .3:.8
step-on-slope | p1*step(p2, p3) + p4*x1 | 0:1 | 1:2 .4:.6 .02:.05 .5:1
arrhenius | p1*exp(-p2/x1) | 290:370 | 1e8:1e9 6000:8000
antoine | p1*exp(-p2/(x1 - p3)) | 230:500 | 1e4:1e5 2500:3200 50:80
diode | p1*(exp(p2*x1) - 1) | 0.005:1 | .5:2 3:5
two-decays | p1*exp(-p2*x1) + p3*exp(-p4*x1) | 0:1 | 1:2 15:30 .7:1.4 1.5:3
bateman | p1*(exp(-p2*x1) - exp(-p3*x1)) | 0.01:1 | 1:2 1.5:3 12:25
stretched | p1*exp(-p2*x1**p3) | 0.005:1 log | 1:2 2.5:4 .55:.75
hill | p1*x1**p3/(p2**p3 + x1**p3) | 0.1:6 log | .5:2 .5:1.2 2.2:2.8
two-sites | p1*x1/(p2 + x1) + p3*x1/(p4 + x1) | 0.002:5 log | 1:2 .01:.03 1:2 .7:1.5
inhibition | p1*x1/(p2 + x1 + p3*x1**2) | 0.01:5 log | 1:2 .1:.3 .5:1.2
planck | p1*x1**3/(exp(p2*x1) - 1) | 0.02:1 | 50:200 8:12
resonance | p1/sqrt((p2 - x1**2)**2 + p3*x1**2) | 0.1:2 | .5:2 .8:1.3 .02:.08
lennard-jones | p1/x1**12 - p2/x1**6 | 0.97:2 | .9:1.1 1.3:1.6
morse | p1*(1 - exp(-p2*(x1 - p3)))**2 | 0.7:3 | 1:2 1.6:2.4 .95:1.1
log-normal | p1*exp(-(log(x1/p2)/p3)**2) | 0.05:8 log | 1:2 .5:1.2 .7:1.1
inverse-sinh | p1*log(p2*x1 + sqrt((p2*x1)**2 + 1)) | 0.02:3 | 1:2 3:6
gompertz | p1*exp(-p2*exp(-p3*x1)) | 0:1 | 1:2 4:7 5:8
van-deemter | p1 + p2/x1 + p3*x1 | 0.1:3 | .5:1 .3:.6 .4:.8
critical | p1*(p2 - x1)**p3 | 0.3:1 | 1:2 1.005:1.03 .3:.4
"""
# Written before the search learnt to add shaped parts, and not run until it had.
_HELD_OUT = """
peak-and-dip | p1*gauss(p2, p3) - p4*gauss(p5, p6) | 2:3 | 1:2 2.3:2.4 .07:.12 .5:1 2.6:2.7 .05:.1
absorption | p1 - p2*lorentz(p3, p4) | 8:9 | 2:3 1:1.8 8.3:8.7 .02:.08
line-on-slope | p1*lorentz(p2, p3) + p4*x1 + p5 | 0:1 | 1:2 .3:.7 .03:.08 .5:1 .3:.8
mixed-peaks | p1*gauss(p2, p3) + p4*lorentz(p5, p6) | 0:1 | 1:2 .25:.35 .06:.1 1:2 .65:.75 .04:.08
bump-on-power | p1*gauss(p2, p3) + p4/x1**p5 | 0.3:2 | .5:1 1:1.4 .08:.16 .5:1 1.2:1.8
centred-beam | p1*exp(-p2*x1**2) + p3 | -1:1 | 1:2 6:15 .1:.4
two-tones | p1*sin(p2*x1 + p3) + p4*sin(p5*x1 + p6) | 0:1 | 1:2 15:25 .4:1.2 .3:.8 70:110 1.9:2.7
wave-on-decay | p1*exp(-p2*x1) + p3*sin(p4*x1 + p5) | 0:1 | 2:3 2:4 .2:.5 35:60 .4:1.2
settling | p1*exp(-p2*x1)*sin(p3*x1 + p4) + p5 | 0:1 | 1:2 3:5 25:45 1.9:2.7 2.2:3
spherical-wave | p1*sin(p2*x1)/x1 | 0.02:1 | .5:2 25:50
growing-wave | p1*x1*sin(p2*x1 + p3) | 0:1 | 1:2 30:60 .4:1.2
titration | p1*step(p2, p3) + p4*step(p5, p6) | 2:12 | 1:2 4:5 .35:.5 1:2 8.5:10 .35:.5
woods-saxon | p1*(1 - step(p2, p3)) | 0:10 | .5:2 5:7 .45:.65
transition | p1*step(p2, p3) + p4*x1 + p5 | 85:100 | 1:2 90:94 .3:.6 .02:.04 .3:.8
thermistor | p1*exp(p2/x1) | 270:370 | 1e-6:1e-5 3200:4200
vogel | p1*exp(p2/(x1 - p3)) | 260:400 | .01:.05 500:800 150:190
richardson | p1*x1**2*exp(-p2/x1) | 500:2500 | .5:2 3000:5000
hopping | p1*exp(-p2/sqrt(x1)) | 0.05:3 log | 1:5 1:2
decays-on-level | p1*exp(-p2*x1) + p3*exp(-p4*x1) + p5 | 0.002:1 log | 1:2 50:90 1:2 4:7 .2:.5
two-charges | p1*(1 - exp(-p2*x1)) + p3*x1 | 0.01:1 | 1:2 8:16 .4:.9
avrami | p1*(1 - exp(-p2*x1**p3)) | 0.1:1 | 1:2 5:9 2.2:2.8
dose-response | p1/(1 + (x1/p2)**p3) + p4 | 0.01:50 log | 1:2 .4:1.5 1.2:1.8 .1:.4
specific-binding | p1*x1/(p2 + x1) + p3*x1 | 0.01:2 | 1:2 .05:.15 .2:.5
bet | p1*x1/((1 - p2*x1)*(1 + p3*x1)) | 0.01:1 | 10:30 .6:.8 15:40
maxwell | p1*x1**2*exp(-p2*x1**2) | 0.03:1 | 5:15 5:8
gamma-pulse | p1*x1**p2*exp(-p3*x1) | 0.03:1 | 20:60 1.25:1.4 6:9
band-pass | p1*x1/sqrt((p2 - x1**2)**2 + p3*x1**2) | 0.1:10 log | .5:2 .7:1.4 .1:.3
yukawa | p1*exp(-p2*x1)/x1 | 0.05:1 | .5:2 1.5:3
softplus | p1*log(1 + exp((x1 - p2)/p3)) | 0:1 | .5:2 .35:.55 .06:.1
debye-loss | p1*x1/(1 + p2*x1**2) + p3/x1 | 0.02:20 log | 2:4 .7:1.5 .01:.03
curie-weiss | p1/(x1 - p2) + p3 | 100:300 | 50:100 70:90 .2:.5
sersic | p1*exp(-p2*x1**p3) + p4 | 0.005:3 log | 2:4 2:3 .55:.7 .1:.3
"""


def curves(seed: int, *, held_out: bool) -> Iterator[Curve]:
    table = _HELD_OUT if held_out else _DEVELOPED
    text = re.sub(
        r"(gauss|lorentz|step)\((p\d), (p\d)\)", lambda m: _PARTS[m[1]].format(m[2], m[3]), table
    )
    forms = read_forms(text)
    for index in range(held_out * len(forms), (held_out + 1) * len(forms)):
        yield draw_curve(index, seed, forms, (ROWS, ROWS), (NOISE, NOISE))
