"""One small network, as files and as it should be read."""

import pytest

import braess_core as bc
from braess_core.io._network.load import load
from braess_core.io._network.options import Options
from braess_core.io._network.part import LIMITS
from braess_core.network import Network, Place, Road

ROADS = """from,to,a,b,name,two_way
Zürich,007,0.01,1200.5,Main St,yes
007,NA,2.5,45,"High, Road",no
NA,Zürich,1,0,Ring road,no
"""
TRIPS = "from,to,trips\nZürich,NA,4000\n007,NA,12.5\n"
NETWORK = Network(
    [
        Road("Zürich", "007", 0.01, 1200.5, name="Main St"),
        Road("007", "Zürich", 0.01, 1200.5, name="Main St"),
        Road("007", "NA", 2.5, 45, name="High, Road"),
        Road("NA", "Zürich", 1, 0, name="Ring road"),
    ],
    {("Zürich", "NA"): 4000, ("007", "NA"): 12.5},
)

TNTP_ROADS = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 3
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t3\t100\t7\t2\t0.15\t4\t0\t0\t1\t;
\t3\t2\t50\t8\t0\t0.15\t0\t0\t0\t1\t;
\t1\t2\t1\t9\t3.5\t4e-71\t16.83\t0\t0\t1\t;
"""
TNTP_TRIPS = """<NUMBER OF ZONES> 2
<TOTAL OD FLOW> 6.5
<END OF METADATA>

Origin 1
 1 : 0.5;  2 : 6.0;
Origin 2
 1 : 0.0;
"""
TNTP_NETWORK = Network(
    [
        Road.bpr("1", "3", 2, 100, length=7),
        Road.bpr("3", "2", 0, 50, beta=0, length=8),
        Road.bpr("1", "2", 3.5, 1, 4e-71, 16.83, length=9),
    ],
    {("1", "1"): 0.5, ("1", "2"): 6},
    [Place("1", zone=True), Place("2", zone=True)],
)


def read(*contents, onto=None, limits=LIMITS, **options):
    """The files are named A, B and so on."""
    data = [x.encode() if isinstance(x, str) else x for x in contents]
    return load(zip("ABCDEFG", data, strict=False), onto, limits, Options(**options))


def notes(*contents, **options):
    return " ".join(read(*contents, **options).notes)


def refusal(*contents, **options):
    with pytest.raises(bc.InputError) as caught:
        read(*contents, **options)
    return str(caught.value)
