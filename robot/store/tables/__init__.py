"""The tables. A change here needs a new migration."""

from robot.store.tables.accounts import Director, Secret
from robot.store.tables.base import Base
from robot.store.tables.checking import CheckedLog, CheckRun
from robot.store.tables.entries import Decision, Entry, Matter, Ruling, Version, VersionData
from robot.store.tables.history import Placing, ResultSet, Winner
from robot.store.tables.mails import Mail, MailBody, Poll, Reply, Sighting, Trouble
from robot.store.tables.rules import CountryFile, EventRules
from robot.store.tables.tasks import Task, TaskChunk

__all__ = [
    "Base",
    "CheckRun",
    "CheckedLog",
    "CountryFile",
    "Decision",
    "Director",
    "Entry",
    "EventRules",
    "Mail",
    "MailBody",
    "Matter",
    "Placing",
    "Poll",
    "Reply",
    "ResultSet",
    "Ruling",
    "Secret",
    "Sighting",
    "Task",
    "TaskChunk",
    "Trouble",
    "Version",
    "VersionData",
    "Winner",
]
