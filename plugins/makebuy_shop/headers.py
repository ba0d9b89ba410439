"""The headers that exports have for each column, best first.

Case, spacing, the order of words, usual abbreviations, units and words such as "total" or "number" need no entry.
"""

from makebuy.scheduling import DUE_DATE, OUTSOURCING_COST, PROCESSING_TIME


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _phrases(firsts: str, seconds: str) -> tuple[str, ...]:
    return tuple(f"{first} {second}" for first in _names(firsts) for second in _names(seconds))


_OUTSIDE = "outside, outsource, subcontract, subcontractor, sub, vendor, supplier, external, service, osp"

PART = _names("item, part, part number, sku, product, article, stock code, finished good")
JOB = (
    *_names(
        "job number, manufacturing order, mo, production order, work order, works order, wo, shop order, job order,"
        " process order, job card, traveler, traveller, work order base, order, sales order, so, customer order,"
        " auftrag, fertigungsauftrag, case id, task, id, name, ref, reference, number"
    ),
    *PART,
    *_names("material, batch, lot, project, ticket, po, * work order, * order, * job"),
)
STEP = _names(
    "sequence, seq, operation sequence, op seq, step sequence, routing sequence, operation number, op number,"
    " oper number, opr number, routing step, process step, operation step, operation index,"
    " routing line, operation, op, activity,"
    " vorgang, stage, job operation, task, process, operation description, * operation, * sequence, * step"
)
ALTERNATIVE = _names("alt, alternate, option, alternative operation")
MACHINE = _names(
    "work center, work centre, wc, wc vendor, resource, machine center, machine group, resource group, workstation,"
    " work station, station, equipment, arbeitsplatz, maschine, production line, work cell, cell, press, asset,"
    " machine type, work center description, machine description, * work center, * machine, * resource,"
    " ? department, ? dept"
)
PROCESSING = (
    *_names(
        "remaining hours, hours left, remaining run hours, run hours, run time, operation hours,"
        " operation time, step time"
    ),
    *_names(
        "operation duration, operating time, load hours, required hours, budget hours,"
        " routing hours, work content, bearbeitungszeit"
    ),
    *(name for name in PROCESSING_TIME.aliases if name[0] not in "*?"),
    *_names("total estimated hours, run, * run time, * processing time, * duration"),
)
UNIT_TIME = _names(
    "time per piece, time per unit, time per part, piece time, run time per piece, cycle time, cycle, ct,"
    " machine cycle time, stückzeit, * cycle time, ? run rate, ? production rate, ? production standard, ? speed"
)
SETUP = _names(
    "setup, setup hours, set hours, su hours, rüstzeit, changeover time, changeover,"
    " make ready time, preparation time, * setup time"
)
FAMILY = _names("setup family, setup group, setup class, product family, part family, changeover family")
COST = _names("operation cost, step cost, in-house cost, production cost, make cost, internal cost")
SUPPLIER = _names(
    "vendor, subcontractor, outsource vendor, outside vendor, outside processor, contractor, * vendor, * supplier"
)
LEAD_TIME = (
    *_phrases(_OUTSIDE, "lead time, days, turnaround"),
    *_names("lead days, days out, turnaround, turnaround time"),
)
STEP_PRICE = (
    *_phrases("step, operation, service, outside processing, outside operation", "price, quote"),
    *_phrases("outsource operation, subcontract operation, outside step, outside service", "cost, price"),
    *_names("service cost, outside processing cost, osp cost"),
)
OPERATION_STATUS = _names(
    "operation status, op status, step status, work center status, task status, activity status, routing status,"
    " operation complete, op complete, operation done, step complete, step done"
)
JOB_STATUS = _names(
    "job status, order status, work order status, wo status, so status, header status, production order status,"
    " job closed, job complete, order closed, order complete"
)
STATUS = _names("state, line status, system status, done, complete, completed, finished, closed, cancelled, canceled")
PLACE = _names(
    "process type, operation type, step type, work center type, resource type, inside operation, in-house, inside,"
    " outside, outsourced, subcontract, subcontracted, is outsourced, is subcontract, outside operation, external"
)

QUANTITY = _names(
    "remaining quantity, open quantity, make quantity, production quantity, quantity to make, job quantity,"
    " required quantity, order quantity, quantity ordered, work order quantity, run quantity, desired quantity,"
    " target quantity, scheduled quantity, quantity due, input quantity, lot size, batch size,"
    " pieces, pcs, units, menge"
)
RELEASE = _names(
    "release, released, release time, earliest start, earliest start date, earliest start time, start no earlier,"
    " start no earlier than, no earlier than, not before, start not before, start after, can start, available from,"
    " available date, available, ready date, ready time, material available, material available date,"
    " material ready, material ready date, material date, material arrival, material due date, arrival, arrival date,"
    " arrival time, order processing date, order date, * release date, ? start date, ? start"
)
DUE = (
    *_names("committed due date, committed date, commit date, promised delivery date, promised date, promise date"),
    *(name for name in DUE_DATE.aliases if name not in ("deadline", "d")),
    *_names("need by date, want date, desired want date, basic finish date, required due date, liefertermin, * due, d"),
)
SECOND_DUE = _names(
    "committed due date, committed date, commit date, promised delivery date, promised date, promise date, due date,"
    " customer due date, required due date, required date, need date"
)
DEADLINE = _names("hard deadline, drop dead date, latest finish, latest finish date, no later than, cancel date")
LATE_PENALTY = _names("late fee, lateness penalty, tardiness penalty, late cost, penalty")
TARDINESS_COST = (
    *_phrases("penalty, late penalty, late fee, late cost, lateness cost, cost", "per day, per day late"),
    *_names("daily penalty, daily late fee, lateness cost, delay cost, liquidated damages"),
    *(f"? {name}" for name in ("late penalty", *LATE_PENALTY)),
)
PRICE = (*_phrases("job, order", "outsourcing cost, quote, buy price"), *OUTSOURCING_COST.aliases)
BUY_LEAD_TIME = _names("quote lead time, quoted lead time, purchase lead time, job outsourcing lead time")
TOTAL_TIME = _names(
    "job hours, job total hours, order hours, total hours, total estimated hours, estimated total hours"
)

COUNT = (
    *_names("machines, number of machines, machine count, units, parallel machines, quantity, number of units"),
    *_phrases("machines, units, quantity, number, resources", "available"),
    *_names("number of resources, resource count, number of stations"),
)
HOURS_PER_DAY = (
    *_phrases("hours, working hours, available hours, machine hours, capacity hours", "per day, day, a day"),
    *_names("daily hours, daily capacity, capacity per day"),
)
AVAILABLE_FROM = _names(
    "available date, available after, ready, ready date, free from, busy until, down until, in service date,"
    " start, start date, from"
)
AVAILABLE_UNTIL = _names("available to, down from, out of service date, end, end date, until, to, next maintenance")
CAPACITY = _names(
    "efficiency, oee, utilisation, utilization, uptime, speed, speed factor, performance, shifts per day,"
    " number of shifts, hours per shift, shift hours, shift length, days per week, hours per week, weekly hours,"
    " working days, days worked, operating days, available hours, hours, overtime, queue time, operators,"
    " * capacity, * efficiency"
)
REPEAT = _names("repeats, recurring, recurrence, frequency, every, interval")
EXTENT = _names("unit, units, units down, machines down, count, capacity, percent, share")
SHIFTS = _names("shift, shift pattern, calendar, working hours, opening hours, working times, availability, open")
HOURLY_COST = _names(
    "hourly rate, cost per hour, cost/hour, cost/hr, rate per hour, rate/hour, rate/hr, machine rate,"
    " machine hour rate, burden rate, rate"
)
CHANGEOVER_TIME = _names("changeover time, setup time, duration, hours, minutes")
CHANGEOVER_COST = _names("changeover cost, setup cost")
FROM = _names("start, begin, from date, start date, start time, down from, closed from")
TO = _names("end, until, to date, end date, end time, finish, down to, closed until")
