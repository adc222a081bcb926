"""Find van der Waals' equation in thirty readings of carbon dioxide, simulated to four digits."""

import numpy as np

import pystrech

random = np.random.default_rng(0)
T = random.uniform(320, 500, 30)  # K
V = random.uniform(0.1, 1.0, 30)  # L/mol
p = 0.08314 * T / (V - 0.04267) - 3.640 / V**2  # bar
p *= 1 + 1e-4 * random.standard_normal(30)

result = pystrech.fit({"T": T, "V": V}, {"p": p}, callback=lambda best: print(best.text()))
print(result)
