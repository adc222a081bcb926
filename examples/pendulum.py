"""Recover the period of a pendulum from twenty noisy, simulated measurements."""

import numpy as np

import pystrech

random = np.random.default_rng(0)
length = random.uniform(0.2, 2.0, 20)
gravity = random.uniform(1.6, 25.0, 20)
mass = random.uniform(0.1, 5.0, 20)  # It plays no part, which the search has to find out.
period = 2 * np.pi * np.sqrt(length / gravity) * random.normal(1, 0.001, 20)

result = pystrech.fit({"length": length, "gravity": gravity, "mass": mass}, {"period": period})
print(result)
print("One metre on Earth:", result.predict({"length": [1.0], "gravity": [9.81]})[0], "s")
