"""The units that headers and cells state. Each is converted or refused, and none is passed over."""
