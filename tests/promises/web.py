"""The dashboard of a store, asked within this process."""

import asyncio
import re

import httpx

from pipelines.dashboard.app import create_app


class Dashboard:
    def __init__(self, store):
        self.app = create_app(store.settings())

    def get(self, path, **query):
        async def ask():
            transport = httpx.ASGITransport(self.app)
            async with httpx.AsyncClient(
                transport=transport, base_url="http://localhost"
            ) as client:
                return await client.get(httpx.URL(path).copy_merge_params(query))

        return asyncio.run(ask())

    def view_columns(self):
        """For each view, the JSON type that the API declares for each column."""
        paths, views = self.get("/openapi.json").json()["paths"], {}
        for listed in self.get("/api/views").json():
            answer = paths[f"/api/views/{listed['view']}"]["get"]["responses"]["200"]
            columns = answer["content"]["application/json"]["schema"]["items"]["properties"]
            views[listed["view"]] = {name: columns[name]["type"][0] for name in listed["columns"]}
        return views

    def routes(self):
        """The query parameters of each route: those declared, and the fields of its forms."""
        found = {}
        for route in _leaves(self.app):
            declared = route.dependant.query_params if hasattr(route, "dependant") else ()
            for method in route.methods - {"HEAD"}:
                found[f"{method} {route.path}"] = sorted(each.alias for each in declared)
        for path in ("/", "/modeler"):
            page = self.get(path).text
            fields = re.findall(r'<(?:input|select|button)[^>]* name="(\w+)"', page)
            found[f"GET {path}"] = sorted({*found[f"GET {path}"], *fields})
        return found

    def heeded_parameters(self):
        """Parameters that are in no declaration or form. Each shows by changing the answer."""
        component = self.get("/api/views/weibull_fits").json()[0]["component"]
        filters = {
            "q": component,
            "show": "infant_mortality",
            "first_month": "2023-03",
            "last_month": "2023-03",
            "rising": "true",
        }
        trials = {
            "/shown/components.json": filters,
            "/shown/components.json?last_month=2023-02": {"sort": "afr"},
            "/shown/afr_by_age.csv": {"bin_months": 1, "compare": component},
            "/overlay/survival.svg": {"compare": component},
            "/modeler": {"fill": component, "source": component},
        }
        found = {}
        for path, parameters in trials.items():
            plain = self.get(path).raise_for_status()
            answers = {name: self.get(path, **{name: value}) for name, value in parameters.items()}
            found[path] = [
                name
                for name, answer in answers.items()
                if not answer.is_error and answer.text != plain.text
            ]
        return found

    def gauges(self):
        """The labels of each gauge of /metrics."""
        samples = re.findall(r"^(\w+)(\{.*\})? \S+$", self.get("/metrics").text, re.M)
        return {name: re.findall(r'(\w+)="', labels) for name, labels in samples}


def _leaves(router):
    """Newer versions of FastAPI keep an included router whole, and older ones copy its routes."""
    for route in router.routes:
        if hasattr(route, "original_router"):
            yield from _leaves(route.original_router)
        elif hasattr(route, "methods"):
            yield route
