"""`sfcplan export`"""

from typing import Annotated

import typer

from sfcplan.cli.console import BAD_INPUT, FAILED, fail, write
from sfcplan.cli.options import ContextOption, KubeconfigOption


def command(
    revision: Annotated[
        str | None,
        typer.Argument(metavar="[REVISION]", help="A PlanRevision. The default is the active one."),
    ] = None,
    namespace: Annotated[
        str | None,
        typer.Option("--namespace", "-n", metavar="NAME", help="The default is the context's."),
    ] = None,
    kubeconfig: KubeconfigOption = None,
    context: ContextOption = None,
) -> None:
    """Print a cluster's plan, as the plan document."""
    import asyncio
    from functools import partial

    from sfcplan.controller.kube.credentials import find_credentials
    from sfcplan.controller.kube.errors import ApiError, CredentialsError
    from sfcplan.controller.revisions.export import NothingToExportError, export_plan

    login = partial(find_credentials, kubeconfig, context)
    try:
        write(asyncio.run(export_plan(login, namespace, revision)))
    except CredentialsError as error:
        fail(BAD_INPUT, str(error))
    except ApiError as error:
        fail(FAILED, "The cluster lacks sfcplan's CRDs." if error.status == 404 else str(error))
    except NothingToExportError as error:
        fail(FAILED, str(error))
