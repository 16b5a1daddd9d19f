"""Small sound files of each format, from which fuzzing starts."""

import gzip
import io

import numpy as np

from tests.problems.regions.test_files import FILES


def _npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def _tsplib(weights, rest):
    return f"NAME: a\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: {weights}\n{rest}\nEOF\n"


CITIES = [
    *(
        _tsplib(weights, "NODE_COORD_SECTION\n1 0 0\n2 16.47 96.1\n3 1e1 -4")
        for weights in ("EUC_2D", "GEO", "ATT")
    ),
    _tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3"),
    _tsplib(
        "EXPLICIT",
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 3 0\n"
        "DISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 0",
    ),
    "city,lat,lon\na,46.5,3.5\nb,45,-0.25\nc,44,1\n",
    ",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0\n",
    '3\n,"a\nb",#c,d\n"a\nb",-\n#c,1 h 5 min,-\nd,0:30:00,PT1H,-\nTotal,1,2,3\n',
    "from,to,km,toll\na,b,1.5 km,$2\na,c,900 m,$3\nb,c,2 km,0\n",
    "d = np.array([[0, 1.5, 2],  # a\n [1.5, 0, 3], [2, 3, None]])\n",
    '{"code": "Ok", "durations": [[0, 1.5], [null, 0]], "sources": [{"name": "a"}, {"name": "b"}]}',
]
TOURS = ["NAME: a\nTYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n"]
ITEMS = [
    "3 2\n0 1 1.5\n0 2 2\n1 2 3\n",
    "0 1 2\n1 0 3\n2 3 0\n",
    'name,size,weight\n"a, b",1,2.5\nc,3,4\nd,5,1e3\n',
    _npy(1 - np.eye(3)),
]
KNAPSACKS = [
    "name,weight,value,fun\na,1.5 kg,$2,3\nb,900 g,$4,-1\nTotal,2.4 kg,$6,2\ncapacity,2 kg,,\n",
    "2 2\n9\n4 10 1\n5 2 20\n1\n12 21\n",
    "knapsack problem specification (1 knapsacks, 2 items)\n=\nknapsack 1:\n capacity: +7.5\n"
    " item 1:\n  weight: +4\n  profit: +10\n item 2:\n  weight: +5\n  profit: +2\n",
]
ASSIGNMENTS = [
    "facilities = 2 objectives = 2 overlap = 1.00\n0 1\n1 0\n\n0 2.5\n3 0\n\n0 4\n4 0\n",
    "2 10\n\n0 1 1\n0\n0 5\n5 0\n",
    "from,to,km\na,b,1.5\nb,c,2\na,c,3\n",
    ",a,b\na,0,1\nb,2,0\n",
]
FLOW_SHOPS = [
    "job,cut (min),paint,due\na,1.5,0:05:00,1 h\nb,2,1 h 5 min,2 h\n",
    "number of jobs, number of machines, seed :\n3 2 7 23 20\nprocessing times :\n5 7 4\n8 2 9\n",
    "instance a\n2 2\n0 5 1 8\n0 7 1 2\n+++\ninstance b\n1 2\n0 6 1 3\n",
    "2 3\n5 7 4\n8 2 9\n",
]
TERRITORIES = ["\f".join(FILES.values())]
OUTLINES = [
    '{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {"code": "a"}, '
    '"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}}, '
    '{"type": "Feature", "id": "b", "properties": {"code": "b"}, "geometry": '
    '{"type": "MultiPolygon", "coordinates": [[[[2, 0], [3, 0], [3, 1.5], [2, 0]]]]}}]}'
]
POINT_SETS = ["# runs\n1 2.5\n2 1e-3\n\n3 -inf\n", "f1,f2\n1,2.5\n2,1\n"]
TABLES = [
    'name,x,y\n"a ""b""\nc",1.5,2\nd,,3\ne,-1e-7,0.12345678901234567890123\n',
    "name,x,y\n#a,1 h,2024-01-31\n// b\nc,0:05:00,2024-02-01T09:30\nTotal,1:05:00,\n",
    "A title\n\nx y\n1 2\n3 inf\n",
]
STUDIES = [
    'version = 1\nseeds = 2\niterations = 1\nalgorithms = ["nsga2"]\n'
    '[[problems]]\nlabel = "{name}"\neach.name = ["zdt1", "dtlz2"]\n'
]


def in_every_form(samples):
    seeds = [sample.encode() if isinstance(sample, str) else sample for sample in samples]
    spreadsheet = samples[0].replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    others = [spreadsheet.encode("cp1252"), samples[0].encode("utf-16")]
    return [*seeds, *others, gzip.compress(seeds[0], mtime=0)]
