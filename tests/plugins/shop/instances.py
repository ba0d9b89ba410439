"""Tiny random shops with every feature. Times are whole hours, so that brute force can walk through them one by one."""

from datetime import datetime, timedelta

from hypothesis import strategies as st

START = datetime(2026, 1, 9)  # a Friday
SHIFTS = {
    "": [(day, 8, 16) for day in range(5)],
    "Mon-Fri 06:00-22:00; Sat 06:00-12:00": [*((day, 6, 22) for day in range(5)), (5, 6, 12)],
    "Mon-Fri 22:00-06:00": [(day, 22, 30) for day in range(5)],
    "Tue, Fri 07:00-11:00, 12:00-15:00": [(day, *hours) for day in (1, 4) for hours in ((7, 11), (12, 15))],
    "Mon-Sun 00:00-24:00": [(day, 0, 24) for day in range(7)],
}
FAMILIES = ("a", "b", "c")


def tiny_shop(rng, most_steps=5):
    """Each feature is switched on for the whole shop or not, so that plain shops and crowded ones both come up."""
    features = ("calendar", "changeovers", "alternatives", "outside", "status", "pins", "costs", "downtime")
    on = {feature: rng.random() < 0.45 for feature in features}
    names = ["M1", "M2", "M3"][: rng.randint(1, 3)]
    shop = {"model": "shop", "jobs": [], "operations": [], "machines": [machine(rng, name, on) for name in names]}
    steps_left = rng.randint(1, most_steps)
    while steps_left:
        steps = rng.randint(1, min(3, steps_left))
        steps_left -= steps
        name = f"J{len(shop['jobs']) + 1}"
        shop["jobs"].append(job(rng, name, on))
        for step in range(1, steps + 1):
            labels = ["x", "y"] if on["alternatives"] and rng.random() < 0.4 else [""]
            rows = [operation(rng, names, on) | {"job": name, "step": 10 * step, "alternative": one} for one in labels]
            if on["status"] and rng.random() < 0.3:
                rows[0]["status"] = rng.choice(["done", "running", "cancelled"])
            shop["operations"] += rows
    return shop | settings(rng, on) | closures_and_changeovers(rng, names, on)


def tiny_shops(most_steps=5):
    return st.randoms(use_true_random=True).map(lambda rng: tiny_shop(rng, most_steps))


def moment(rng, on, low, high):
    if not on["calendar"]:
        return rng.randint(low, high)
    time = START + timedelta(hours=rng.randint(8 * low, 8 * high))
    return time.date().isoformat() if rng.random() < 0.5 else time.isoformat()


def sometimes(rng, chance, **cells):
    return cells if rng.random() < chance else {}


def machine(rng, name, on):
    row = {"machine": name, "count": rng.choice([1, 1, 2])}
    row |= {"shifts": rng.choice(list(SHIFTS))} if on["calendar"] else {}
    row |= {"hourly_cost": rng.choice([0, 1, 2.5])} if on["costs"] else {}
    return row | (sometimes(rng, 0.6, family=rng.choice(FAMILIES)) if on["changeovers"] else {})


def job(rng, name, on):
    row = {"job": name, "quantity": rng.randint(1, 3)}
    row |= sometimes(rng, 0.4, release_date=moment(rng, on, 0, 6))
    row |= sometimes(rng, 0.85, due_date=moment(rng, on, -1, 16))
    row |= sometimes(rng, 0.2, deadline=moment(rng, on, 8, 30))
    row |= sometimes(rng, 0.3, late_penalty=rng.randint(0, 30))
    row |= sometimes(rng, 0.5, tardiness_cost=rng.choice([0, 1, 3, 7.25]))
    row |= sometimes(rng, 0.6, outsourcing_cost=rng.randint(0, 60))
    row |= sometimes(rng, 0.3, buy_lead_time=rng.randint(0, 6 if on["calendar"] else 14))
    if on["pins"]:
        row |= sometimes(rng, 0.4, pin=rng.choice(["make", "buy"] if "outsourcing_cost" in row else ["make"]))
    return row


def operation(rng, machines, on):
    outside = {"supplier": "S", "lead_time": rng.randint(0, 4), "step_price": rng.randint(0, 25)}
    row = sometimes(rng, 0.4, cost=rng.randint(0, 9)) if on["costs"] else {}
    if on["outside"] and rng.random() < 0.2:
        return row | outside
    row |= {"machine": rng.choice(machines), "processing_time": rng.choice([0, 1, 2, 3, 4, 5, 6, 9])}
    row |= sometimes(rng, 0.2, setup_time=rng.randint(0, 2)) | sometimes(rng, 0.2, unit_time=rng.randint(0, 2))
    row |= sometimes(rng, 0.8, family=rng.choice(FAMILIES)) if on["changeovers"] else {}
    return row | (sometimes(rng, 0.4, **outside) if on["outside"] else {})


def settings(rng, on):
    chosen = sometimes(rng, 0.25, makespan_cost=rng.choice([1, 4])) | sometimes(rng, 0.2, budget=rng.randint(0, 70))
    chosen |= sometimes(rng, 0.15, tardiness_cost=2) | sometimes(rng, 0.15, outsourcing_rate=3)
    chosen |= sometimes(rng, 0.5, early_changeover=True)
    if on["calendar"]:
        chosen |= {"start": START.date().isoformat()} | sometimes(rng, 0.4, holidays=["2026-01-12"])
    return chosen


def closures_and_changeovers(rng, machines, on):
    tables = {"downtime": [], "changeovers": []}
    for _ in range(rng.randint(1, 2) * on["downtime"]):
        begin, length = rng.randint(0, 10), rng.randint(1, 5)
        ends = [begin, begin + length]
        if on["calendar"]:
            ends = [(START + timedelta(hours=12 * end + 9)).isoformat() for end in ends]
        tables["downtime"].append({"machine": rng.choice(machines), "from": ends[0], "to": ends[1]})
    pairs = [(one, previous, following) for one in ("", machines[0]) for previous in FAMILIES for following in FAMILIES]
    for one, previous, following in pairs if on["changeovers"] else []:
        if rng.random() < (0.2 if one else 0.6):
            amounts = {"time": rng.randint(0, 6), "cost": rng.choice([0, 0, 4, 15])}
            tables["changeovers"].append({"machine": one, "from_family": previous, "to_family": following} | amounts)
    return tables
