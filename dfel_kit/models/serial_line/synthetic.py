"""Made-up lines."""

from __future__ import annotations

import numpy as np

from dfel_kit.buffered_lines.synthetic import check_number
from dfel_kit.models.serial_line.tables import MAX_STATIONS


def line_tables(
    stations: int, availability: float, cv: float, scrap: float, seed: int
) -> dict[str, object]:
    """Stations of one to three machines, each within a quarter of a takt of 60 s."""
    check_number("stations", stations, 1, MAX_STATIONS, whole=True)
    check_number("availability", availability, 0.5, 1)
    check_number("cv", cv, 0, 2)
    check_number("scrap", scrap, 0, 0.2)
    check_number("seed", seed, 0, whole=True)
    rng, rows = np.random.default_rng(seed), []
    for number in range(1, stations + 1):
        machines = int(rng.choice([1, 1, 2, 3]))
        share, repair, down, spread, bad, price, places = rng.random(7).tolist()
        mttr = round(0.05 + 0.2 * repair, 3)
        down = (1 - availability) * (0.5 + down)
        rows.append({
            "station": f"OP{10 * number}",
            "time_s": round(60 * machines * (0.75 + 0.25 * share), 1),
            "machines": machines,
            "buffer": int(3 * places) if number < stations else 0,
            "mttf_h": round(mttr * (1 - down) / down, 3) if down else None,
            "mttr_h": mttr if down else None,
            "cv": round(cv * (0.5 + spread), 3) or None,
            "scrap": round(scrap * (0.5 + bad), 4) or None,
            "machine_cost": 10 * round(4 + 12 * price),
            "max_machines": machines + 1,
        })  # fmt: skip
    call = f"generate({stations}, {availability=}, {cv=}, {scrap=}, {seed=})"
    title = f"Synthetic line of {stations} stations"
    return {
        "settings": {"kind": "serial_line", "title": title, "cost_unit": "k$", "buffer_cost": 1},
        "stations": rows,
        "provenance": [{"status": "synthetic", "note": f"All values come from {call}."}],
    }
