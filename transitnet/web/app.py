"""The routes."""

import json
import logging
import re
import typing
from collections.abc import Awaitable, Callable
from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, JSONResponse, Response
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from transitnet import Project
from transitnet.api.map import assemble_page, in_plain_words
from transitnet.errors import LimitError, StoreError, TransitnetError, UsageError
from transitnet.web.answers import Answers
from transitnet.web.downloads import Download
from transitnet.web.jobs import Cancelled, Job, Jobs
from transitnet.web.tiles import Tiles

ROUTES = (
    "map", "times", "isochrones", "journey", "pick", "edits", "change",
    "optimise", "scenarios", "open", "save", "download",
)  # fmt: skip
"""Each is ``POST /api/NAME``, and a method of :class:`Answers`."""


def make_app(project: Project, jobs: Jobs, tiles: Tiles | None) -> FastAPI:
    """Put it behind a ``Guard``."""
    app, answers = FastAPI(openapi_url=None, redirect_slashes=False), Answers(project)

    def page(_: Job) -> Response:
        about = answers.project() | {"tiles": tiles and {"url": tiles.url, "credit": tiles.credit}}
        source = tiles.source if tiles else ""
        text = assemble_page("web/assets", str(about["title"]), about, tiles=source)
        return HTMLResponse(text.encode(errors="replace"))

    @app.get("/")
    async def home(request: Request) -> Response:
        return await _replying(jobs.run(request, page))

    @app.get("/api/progress/{name}")
    async def progress(name: str) -> dict[str, int]:
        job = jobs.named(name)
        return {"done": job.done, "total": job.total}

    @app.exception_handler(HTTPException)
    async def no_route(_: Request, error: HTTPException) -> Response:
        return JSONResponse({"error": f"{error.detail}."}, error.status_code)

    for name in ROUTES:
        app.post(f"/api/{name}")(_endpoint(getattr(answers, name), jobs))
    return app


def _endpoint(answer: Callable[[Any, Job], Any], jobs: Jobs) -> Callable[..., Awaitable[Response]]:
    question = typing.get_type_hints(answer)["asked"]

    async def endpoint(request: Request) -> Response:
        try:
            body = await request.body()
        except ClientDisconnect:  # Nobody is left to read the reply.
            return Response(status_code=400)

        def work(job: Job) -> Response:
            try:
                asked = question.model_validate_json(body or b"{}")
            except ValidationError as error:
                raise UsageError(_in_words(error)) from None
            found = answer(asked, job)
            return _file(found) if isinstance(found, Download) else JSONResponse(found)

        return await _replying(jobs.run(request, work))

    return endpoint


def _file(download: Download) -> Response:
    headers = {
        "content-disposition": f'attachment; filename="{download.name}"',
        "x-download": json.dumps(
            {name: it for name, it in vars(download).items() if name != "content"}
        ),
    }
    return Response(download.content, headers=headers, media_type="application/octet-stream")


def _in_words(error: ValidationError) -> str:
    first = error.errors()[0]
    where = ".".join(str(part) for part in first["loc"][:2] if "[" not in str(part))
    return (
        f"{where[:80] or 'The request'} is not valid: {first['msg'].removeprefix('Value error, ')}."
    )


async def _replying(work: Awaitable[Response]) -> Response:
    """Any failure as ``{"error": ...}``."""
    try:
        return await work
    except Cancelled:
        status, message = 503, "The request was cancelled."
    except LimitError as error:  # Only a command can go past a limit, so its advice stays.
        status, message = 413, error.said
    except TransitnetError as error:
        status = 409 if isinstance(error, StoreError) else 400
        edit = re.search(r", edit (\d+)", error.place)
        message = (f"Change {edit[1]}: " if edit else "") + in_plain_words(error.said)
    except (OSError, MemoryError) as error:
        status, message = 400, str(error) or "There is not enough memory for this."
    except Exception:
        logging.getLogger("uvicorn.error").exception("A fault in transitnet:")
        status, message = 500, "Something went wrong in transitnet. Its terminal has the details."
    return JSONResponse(
        {"error": message[:1].upper() + message[1:] if message.split()[0].isalpha() else message},
        status,
    )
