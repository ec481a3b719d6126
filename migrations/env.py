"""Alembic's entry point. The caller hands over a connection, inside its own transaction."""

from alembic import context

from robot.store.tables import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,
    render_as_batch=True,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
