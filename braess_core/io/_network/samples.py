"""Small files to copy as templates. Each set is the textbook's network or a made-up village."""

from dataclasses import replace

from braess_core.network import Network, examples

from .json import network_json
from .load import load
from .tntp import tntp_files

_VILLAGE = {
    "roads.csv": """\
from,to,free_flow_time,capacity,name,two_way
Homes,Bridge,4,900,Mill Lane,yes
Bridge,Centre,3,600,Bridge Street,yes
Homes,Station,6,1500,Ring Road,yes
Station,Centre,5,1200,Station Road,yes
Bridge,Station,1,400,Cut Lane,no
""",
    "trips.csv": """\
from,to,trips
Homes,Centre,1600
Homes,Station,300
Centre,Homes,500
""",
    "places.csv": """\
id,x,y
Homes,0,0
Bridge,2,1
Station,2,-1
Centre,4,0
""",
}


def samples() -> dict[str, str]:
    """The text of each template, by file name. Names that start alike make one network."""
    village = load((name, text.encode()) for name, text in _VILLAGE.items()).network
    return {
        **{f"village_{name}": text for name, text in _VILLAGE.items()},
        **{f"numbered_{name}": text for name, text in tntp_files(_numbered(village)).items()},
        "textbook.json": network_json(examples.textbook()),
    }


def _numbered(network: Network) -> Network:
    """With numbers for ids and no names, so that its TNTP needs none of our comments."""
    ids = {place.id: str(number) for number, place in enumerate(network.places, start=1)}
    return Network(
        [replace(x, start=ids[x.start], end=ids[x.end], name="") for x in network.roads],
        {(ids[start], ids[end]): amount for (start, end), amount in network.trips.items()},
        [replace(place, id=ids[place.id]) for place in network.places],
    )
