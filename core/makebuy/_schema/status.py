"""How far a job or a step has come, in the words and letters of ERP systems."""

from __future__ import annotations

from makebuy._schema.fields import Field

_WORDS = {
    "open": "o, r, n, p, u, a, new, active, released, rel, planned, firm, firmed, firm planned, unreleased, created,"
    " crtd, scheduled, unscheduled, pending, waiting, queued, in queue, ready, not started, unstarted, to do, todo,"
    " approved, confirmed, draft, backlog, backorder, late, delayed, overdue, on time, due, urgent,"
    " rush, ok, incomplete,"
    " outstanding, offen, freigegeben, geplant, ouvert, abierto, pendiente",
    "running": "s, i, ip, started, in progress, inprogress, progress, in process, inprocess, in production, in work,"
    " wip, working, ongoing, underway, processing, partial, partially complete, partly done, pcnf, paused, setup,"
    " in arbeit, gestartet, en cours, en curso, en proceso",
    "done": "c, complete, completed, comp, closed, finished, ended, shipped, delivered, dispatched, despatched,"
    " invoiced, billed, fulfilled, archived, reported as finished, technically complete, technically completed, cnf,"
    " teco, dlv, clsd, erledigt, fertig, abgeschlossen, geliefert, terminé, terminado, cerrado",
    "cancelled": "x, canceled, cancel, canc, cxl, cncl, void, voided, deleted, dlfl, dlt, aborted, abandoned,"
    " withdrawn, rejected, obsolete, skipped, storniert, annulé, cancelado, anulado",
}
CLOSED = ("done", "cancelled")

STATUS = Field(
    "status",
    "text",
    "How far the work has come. Done and cancelled rows are left out.",
    default=None,
    choices=tuple(_WORDS),
    synonyms={word: status for status, words in _WORDS.items() for word in words.split(", ")},
    aliases=(
        *("job status", "order status", "work order status", "line status", "state", "operation status"),
        *("production status", "wo status", "so status", "current status", "system status", "status code"),
        *("done", "complete", "completed", "finished", "closed", "shipped", "cancelled", "canceled"),
    ),
)
