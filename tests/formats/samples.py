"""Made-up instrument and Gama files."""


def gsi(*lines):
    """Each line is a list of set-ups: back point, back reading, fore point, fore reading."""
    blocks = []
    for setups in lines:
        blocks.append("410001+?......1")
        for back, first, fore, second in setups:
            for point, word, reading in ((back, 331, first), (fore, 332, second)):
                blocks.append(f"110002+{point:0>8} 32...8+02500000 {word}.08+{round(reading * 1e5):08d}")
    return "\r\n".join(blocks) + "\r\n"


def m5(*records):
    """Each record is a remark, or a point with the name and value of its reading."""

    def line(record):
        if isinstance(record, str):
            return f"TO  {record:<26}1|{'':22}|{'':22}|{'':22}|"
        point, name, value = record
        return f"KD1 {point:>8}{'1':>19}|{name} {value:14.5f} m   |HD {20:14.3f} m   |{'':22}|"

    return "".join(f"For M5|Adr {number:5d}|{line(record)} \n" for number, record in enumerate(records, 1))


GAMA = """<?xml version="1.0"?>
<gama-local><network><parameters sigma-apr="2"/><points-observations>
<point id="A" z="100" fix="z"/><point id="B" adj="z"/><point id="C" adj="z"/>
<height-differences>
<dh from="A" to="B" val="1.003" dist="1"/><dh from="B" to="C" val="2" dist="1"/><dh from="C" to="A" val="-3" dist="1"/>
</height-differences>
</points-observations></network></gama-local>
"""
