"""The numbers that steer the front search. `python -m benchmarks front_search` judges a change."""

# Estimates.
SHORT_ESTIMATE, LONG_ESTIMATE = 0.5, 1.5  # their efforts
USUAL_STATIONS = 16  # over all parts. Fewer get longer estimates, and more get larger steps.
MAX_LENGTHENING = 3
MARGIN = 0.004  # the share by which an estimated rate may be out
NEAR = 0.997  # of the best score at a line's cost: a short estimate cannot tell them apart
NEAR_DEMAND = 0.96  # a line that serves this share of the demand is still worth changing

# The work, for an effort of 1.
COARSE_STEPS, FINE_STEPS = 8.5, 16  # in a round, times the breadth of the kind's moves
SKETCH = 0.2  # the effort that goes into a first front
PAYS = 0.0005  # a round that adds this share of the hypervolume earns another
MAX_JUDGED, MAX_TUNED, MAX_RESIZED = 60, 16, 30  # lines in one phase
MAX_BORDERLINE = 25  # lines so near a demand that they are simulated to see
FIRST_SHOWN, THEN_SHOWN = 10, 4  # new lines that get their buffers sized, to be shown
ADAPTING = 6  # turns of a warm start
POLISH_ROAMS, POLISH_STEPS = 40, 100
TURN = 8  # jobs between two poolings of the islands; or three times as many steps

# One step.
COARSE_REBALANCE = 0.2  # its chance; the other steps change the machines
FINE_REBALANCE, FINE_ROAM = 0.35, 0.15  # their chances; the other steps change a buffer
FINE_REACH, WARM_REACH = 0.24, 0.5  # of a change of machines, as shares of a coarse step's
SKEWS = (0.0, 0.003, 0.01, 0.03, 0.3)  # by which the loads that are aimed at are uneven
BEST_RATIO, BESIDE_DEMAND, QUICKEST = 0.12, 0.2, 0.08  # the chances of these as the parent
SWEEPS, HEAT = 30, 0.6  # a child starts from its parent's balance, so a short annealing mends it
LONG_MOVES, MAX_SWEEPS = 8_000, 200  # of the annealing for a line that is near the front
TRIES = 2  # buffers that are measured in each step of sizing them
POINTS = 150  # about how many lines the buffers are to give the front of one part
