"""Two ways to read the fleet's unit-days from a SQLite store, which a child process can import."""

import asyncio
import sqlite3
from contextlib import closing

import httpx

from pipelines.dashboard.app import create_app


def as_grafana(store):
    uri = f"{(store.workspace / 'fleet.db').as_uri()}?mode=ro"
    with closing(sqlite3.connect(uri, timeout=0, uri=True)) as connection:
        return connection.execute("SELECT unit_days FROM fleet_summary").fetchone()[0]


def as_the_dashboard(store):
    async def visit():
        transport = httpx.ASGITransport(create_app(store.settings()))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
            (await client.get("/metrics")).raise_for_status()
            return (await client.get("/api/views/fleet_summary")).json()[0]["unit_days"]

    return asyncio.run(visit())
