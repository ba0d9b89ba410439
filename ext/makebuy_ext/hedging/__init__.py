"""The event-to-event simulator of plants that break down."""
