"""Use cases: receive, process, reply, and the decisions of the director."""
