"""How to reach a store: its credentials and region, and how patient to be with it."""

import datetime
import os
from pathlib import Path
from typing import Any

from ..core.extras import import_extra

_NEVER = datetime.timedelta(days=7)
# A request may take any time while bytes flow. A failed one is tried again after pauses that grow from a second.
PATIENCE: dict[str, Any] = {
    "client_options": {"timeout": _NEVER, "read_timeout": datetime.timedelta(seconds=60)},
    "retry_config": {
        "max_retries": 5,
        "retry_timeout": _NEVER,
        "backoff": {
            "init_backoff": datetime.timedelta(seconds=1),
            "max_backoff": datetime.timedelta(seconds=15),
            "base": 2,
        },
    },
}
_PROFILE_FILES = {"AWS_SHARED_CREDENTIALS_FILE": "~/.aws/credentials", "AWS_CONFIG_FILE": "~/.aws/config"}


def _first_set(*names: str) -> str | None:
    return next(filter(None, map(os.environ.get, names)), None)


def s3_settings() -> dict[str, Any]:
    """obstore reads the environment. What that lacks may be in AWS's files of profiles, which boto3 reads."""
    settings = dict(PATIENCE)
    endpoint = _first_set("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT")
    region = _first_set("AWS_REGION", "AWS_DEFAULT_REGION")
    has_keys = bool(_first_set("AWS_ACCESS_KEY_ID", "AWS_SKIP_SIGNATURE"))
    has_profiles = any(
        Path(os.environ.get(name, usual)).expanduser().is_file() for name, usual in _PROFILE_FILES.items()
    )
    if has_profiles and not (has_keys and region):
        session = import_extra("boto3", "s3").Session(region_name=region)
        region = session.region_name
        endpoint = endpoint or session._session.get_scoped_config().get("endpoint_url")
        if not has_keys:
            settings["credential_provider"] = import_extra("obstore.auth.boto3", "s3").Boto3CredentialProvider(session)
    if region:
        settings["region"] = region
    if endpoint:
        settings["endpoint"] = endpoint
        settings["client_options"] = PATIENCE["client_options"] | {"allow_http": endpoint.startswith("http://")}
    return settings


def boto3_client() -> Any:
    """Return a client of the same S3, for the keys that obstore cannot take."""
    settings, botocore = s3_settings(), import_extra("botocore.config", "s3")
    unsigned = import_extra("botocore", "s3").UNSIGNED if _first_set("AWS_SKIP_SIGNATURE") else None
    config = botocore.Config(signature_version=unsigned, region_name=settings.get("region"))
    return import_extra("boto3", "s3").Session().client("s3", endpoint_url=settings.get("endpoint"), config=config)
