"""The formats of failure log. Each is one file, and is registered here."""

from pipelines.ingest.formats.counts import COUNTS
from pipelines.ingest.formats.events import EVENTS
from pipelines.ingest.formats.records import RECORDS, REGISTER
from pipelines.ingest.formats.snapshots import SNAPSHOTS

# A header that fits several is read as the first of them.
FORMATS = (RECORDS, SNAPSHOTS, EVENTS, REGISTER, COUNTS)
