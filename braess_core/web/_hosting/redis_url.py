"""Checks of BRAESS_REDIS_URL. They connect to nothing, and never quote what may be a password."""

from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from redis import ConnectionPool

from braess_core._base.errors import InputError

_MAY_HOLD_AT = ("username=", "password=", "client_name=", "ssl_")


def check(url: str) -> None:
    if not _is_well_formed(url):
        raise InputError(
            "BRAESS_REDIS_URL",
            "BRAESS_REDIS_URL must be like redis://host:6379/0 or redis://:password@host:6379/0. "
            "In a password, write # as %23, / as %2F, ? as %3F, [ as %5B and ] as %5D.",
        )


def password(url: str) -> str:
    parts = urlsplit(url)
    return unquote(parts.password or "") or dict(parse_qsl(parts.query)).get("password", "")


def crippling_option(url: str) -> str | None:
    """The name of an option with which no entry could be stored or read."""
    follows_password = False
    for name, value in parse_qsl(urlsplit(url).query):
        try:
            pool = ConnectionPool.from_url(f"{url.partition('?')[0]}?{urlencode({name: value})}")
            pool.make_connection()  # builds one, and does not open it
            encoder = pool.get_encoder()
            if encoder.decode(encoder.encode("key")) != b"key":
                return name
        except Exception:  # an unknown name or a bad value, each with a kind of error of its own
            # A password with an & in it ends in what looks like an option.
            return "after the password" if follows_password else name
        follows_password |= name.endswith("password")
    return None


def _is_well_formed(url: str) -> bool:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    # A / or ? in a password ends the host's part early, and leaves the @ further on.
    rest = [x for x in parts.query.split("&") if not x.startswith(_MAY_HOLD_AT)]
    is_cut = any("@" in x for x in (*rest, "" if parts.scheme == "unix" else parts.path))
    return url.startswith(("redis://", "rediss://", "unix://")) and "#" not in url and not is_cut
