"""The optimum of a tiny shop from its raw rows, hour by hour. It uses nothing from the product."""

import math
from datetime import datetime, timedelta
from functools import cache
from itertools import groupby

from tests.plugins.shop.instances import SHIFTS, START


def optimum(data):
    """The least cost over all purchases, ways, units and orders; infinite if there is no valid plan."""
    return TinyShop(data).optimum()


class TinyShop:
    def __init__(self, data):
        self.data = data
        self.dated = "start" in data
        self.day = 24 if self.dated else 1
        self.machines = {row["machine"]: row for row in data["machines"]}
        if not any("machine" in row for row in data["operations"]):
            self.machines = {}
        self.jobs = [job for job in map(self.read_job, data["jobs"]) if job["steps"]]
        self.makespan_cost = data.get("makespan_cost", 0)
        self.is_open = cache(self.is_open)
        quoted = any(job["price"] is not None and not job["started"] for job in self.jobs)
        ways = [step for job in self.jobs for step in job["steps"]]
        optional = any(len(step) > 1 and any(way["machine"] is None for way in step) for step in ways)
        if not (quoted or optional or self.makespan_cost or any(job["may_be_late"] for job in self.jobs)):
            if any("due_date" in job for job in self.jobs):
                self.jobs = [job | {"may_be_late": True, "tardiness_cost": 1} for job in self.jobs]
            else:
                self.makespan_cost = 1

    def hour(self, moment, end_of_day):
        if not self.dated:
            return moment
        hours = (datetime.fromisoformat(moment) - START) // timedelta(hours=1)
        return hours + 24 if end_of_day and hours % 24 == 0 else hours

    def read_job(self, row):
        rows = [one for one in self.data["operations"] if one["job"] == row["job"]]
        steps = []
        for _, group in groupby(rows, lambda one: one["step"]):
            alternatives = list(group)
            running = [one for one in alternatives if one.get("status") == "running"]
            if not any(one.get("status") == "done" for one in alternatives):
                kept = running or [one for one in alternatives if "status" not in one]
                steps += [[way for one in kept for way in self.ways(one, row["quantity"])]] if kept else []
        work = sum(min((way["time"] for way in step if way["machine"]), default=0) for step in steps)
        by_rate = self.data["outsourcing_rate"] * work if work and "outsourcing_rate" in self.data else None
        job = {name: self.data[name] for name in ["tardiness_cost"] if name in self.data} | row
        return job | {
            "steps": steps,
            "price": row.get("outsourcing_cost", by_rate),
            "started": any(one.get("status") in ("done", "running") for one in rows),
            "may_be_late": "tardiness_cost" in job or "late_penalty" in job,
        }

    def ways(self, row, quantity):
        if "machine" in row:
            time = row["processing_time"] + row.get("setup_time", 0) + row.get("unit_time", 0) * quantity
            cost = row.get("cost", 0)
            yield {"machine": row["machine"], "time": time, "family": row.get("family"), "cost": cost, "price": 0}
        if "supplier" in row and not ("machine" in row and row.get("status") == "running"):
            cost = 0 if "machine" in row else row.get("cost", 0)
            yield {"machine": None, "time": row["lead_time"] * self.day, "cost": cost, "price": row["step_price"]}

    def is_open(self, name, hour):
        for row in self.data["downtime"]:
            if row["machine"] == name and self.hour(row["from"], False) <= hour < self.hour(row["to"], True):
                return False
        if not self.dated:
            return True
        now = START + timedelta(hours=hour)
        if now.date().isoformat() in self.data.get("holidays", ()):
            return False
        hour_of_week = 24 * now.weekday() + now.hour
        shifts = SHIFTS[self.machines[name]["shifts"]]
        return any((hour_of_week - 24 * day - begin) % 168 < end - begin for day, begin, end in shifts)

    def work(self, name, hour, hours):
        while hours:
            hours -= self.is_open(name, hour)
            hour += 1
        return hour

    def changeover(self, name, previous, following):
        for machine in (name, ""):
            for row in self.data["changeovers"]:
                if (row["machine"], row["from_family"], row["to_family"]) == (machine, previous, following):
                    return row["time"], row["cost"]
        return 0, 0

    def lateness(self, job, finish):
        if "deadline" in job and finish > self.hour(job["deadline"], True):
            return math.inf
        late = finish - self.hour(job["due_date"], True) if "due_date" in job else 0
        if late <= 0:
            return 0
        if not job["may_be_late"]:
            return math.inf
        return job.get("late_penalty", 0) + job.get("tardiness_cost", 0) * math.ceil(late / self.day)

    def optimum(self):
        self.best_from = cache(self.best_from)
        jobs = tuple((0, self.hour(job["release_date"], False) if "release_date" in job else 0) for job in self.jobs)
        units = tuple((name, 0, row.get("family")) for name, row in self.machines.items() for _ in range(row["count"]))
        return self.best_from(jobs, units, 0, 0)

    def best_from(self, jobs, units, spent, makespan):
        """Each job is (next step, ready) or None once it is finished; each unit is (machine, free, family)."""
        if spent > self.data.get("budget", math.inf):
            return math.inf
        if not any(jobs):
            return self.makespan_cost * makespan / self.day
        best = math.inf
        for index, state in enumerate(jobs):
            for cost, price, finish, state_after, units_after in self.moves(self.jobs[index], state, units):
                after = (*jobs[:index], state_after, *jobs[index + 1 :])
                if cost < math.inf:
                    rest = self.best_from(after, units_after, spent + price, max(makespan, finish))
                    best = min(best, cost + price + rest)
        return best

    def moves(self, job, state, units):
        if state is None:
            return
        step, ready = state
        if step == 0 and job["price"] is not None and not job["started"] and job.get("pin") != "make":
            arrival = job.get("buy_lead_time", 0) * self.day
            yield self.lateness(job, arrival) if "buy_lead_time" in job else 0, job["price"], arrival, None, units
        if job.get("pin") == "buy":
            return
        for way in job["steps"][step]:
            for cost, finish, units_after in self.placements(way, ready, units):
                if step + 1 < len(job["steps"]):
                    yield cost, way["price"], finish, (step + 1, finish), units_after
                else:
                    yield cost + self.lateness(job, finish), way["price"], finish, None, units_after

    def placements(self, way, ready, units):
        if way["machine"] is None or not way["time"]:
            yield way["cost"], ready + way["time"], units
            return
        for index, (name, free, family) in enumerate(units):
            if name == way["machine"]:
                time, cost = self.changeover(name, family, way["family"])
                if self.data.get("early_changeover"):
                    finish = self.work(name, max(ready, self.work(name, free, time)), way["time"])
                else:
                    finish = self.work(name, max(ready, free), time + way["time"])
                cost += way["cost"] + self.machines[name].get("hourly_cost", 0) * (time + way["time"])
                yield cost, finish, (*units[:index], (name, finish, way["family"] or family), *units[index + 1 :])
