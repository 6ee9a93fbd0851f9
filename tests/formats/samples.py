"""One small graph and one small matrix, in every form that we read."""

SIGNS = [(0, 1, 1), (1, 2, -1), (0, 2, 1), (2, 3, -1)]
GRAPHS = {
    "csv": "u,v,sign\n1,2,+\n2,3,-\n1,3,+\n3,4,-\n",
    "no header": "1,2,1\n2,3,-1\n1,3,1\n3,4,-1",
    "tsv": (
        "FROM\tTO\tSign\nNew York\tB c\tPositive\nB c\t日本\tnegative\n"
        "New York\t日本\tpos\n日本\tZoë\tNEG\n"
    ),
    "spaces": '% konect\n# snap\n  a   b\t1\n\nb "c c" -1 # why\na "c c" +1\n"c c" d −1\n',
    "decimal commas": (
        "Survey;;\n\nSource;Target;Weight\na;b;0,5\nb;c;-2,5\na;c;1e-400\nc;d;-1\n;;\n"
    ),
    "spaces and decimal commas": "1 2 0,5\n2 3 -2,5\n1 3 0,5\n3 4 -0,1\n",
    "reordered": "id,Sign,Target,Source\n0,+1, 2 ,1\n1,−1,3,2\n2,+1,3,1\n3,-1,4,3\n",
    "commented header": "# sign FromNodeId ToNodeId\n1 1 2\n-1 2 3\n1 1 3\n-1 3 4\n",
    "times": (
        "1,2,10,1407470400\n2,3,-3,1407470401\n1,3,2,1407470402\n"
        "3,4,-1,1407470403\n1,1,1,14074704\n"
    ),
    "sign beside weight": "source,target,weight,sign\n1,2,3,+\n2,3,3,-\n1,3,1,+\n3,4,2,-\n",
    "unknown sign column": (
        "node1,node2,weight,relation\na,b,3,friend\nb,c,3,enemy\na,c,1,friend\nc,d,2,enemy\n"
    ),
    "unknown header": "Quelle,Ziel,Vorzeichen\n1,2,+\n2,3,-\n1,3,+\n3,4,-\n",
    "vertices called u and v": "u,v,+\nv,w,-\nu,w,+\nw,x,-\n",
    "fenced, with a title": "```csv\nMy own survey\n1,2,+\n2,3,-\n１,3,+\n3,4,-\n```\n",
    "numpy": "1.0e+00 2.0e+00 1.0e+00\n2 3 -1\n1 3 1\n3 4 -1\n",
    "hashtags": "#a,#b,+\n#b,#c,-\n#a,#c,+\n#c,#d,-\n",
    "floats as names": "sep=|\n1.0|2|1.0\n2.0|3|-1.0\n1.0|3|1.0\n3.0|4|-1.0\n",
    "networkx edge list": "1 2 {'sign': 1}\n2 3 {'sign': -1}\n1 3 {'sign': 1}\n3 4 {'sign': -1}\n",
    "pajek": (
        '*Network x\n*Vertices 4\n1 "A a" 0.1 0.2\n2 "A a"\n*Arcs\n'
        "1 2 2 c Black\n2 3 -1 c Red\n*Edges\n1 3 c Blue\n3 4 -.5\n"
    ),
    "graphml": """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="s" for="edge" attr.name="sign" attr.type="int"><default>1</default></key>
<graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/><node id="d"/>
<edge id="0" source="a" target="b"/>
<edge id="0" source="b" target="c"><data key="s">-1</data></edge>
<edge source="a" target="c"/>
<edge source="c" target="d"><data key="s">-1</data></edge></graph></graphml>""",
    "gml": """Creator "x"\ngraph [\n node [ id 1 label "Zoë edge [" ]
node [ id 2 ] node [ id 3 ] node [ id 4 ]
edge [ source 1 target 2 value 1 ] edge [ source 2 target 3 value -1 ]
edge [ source 1 target 3 value 1 ] edge [ source 3 target 4 value -1 ] ]""",
}

ROWS = ((1, 0, -1), (0, 2, 1))
MATRICES = {
    "macaulay2": "-- a comment {{\nA = matrix {{1, 0, -1},\n {0, 2, 1}}; -* more *-",
    "transposed": 'loadPackage "Matroids"\nA=transpose matrix{{1,0},{0,2},{-1,1}}\nM = matroid A',
    "ring": "R = QQ[x];\ni2 : A = matrix(R, {{1,0,-2/2},{0,2,1}})",
    "display": (
        "o1 = | 1 0 -1 |\n     | 0 2 1  |\n\n              2        3\no1 : Matrix ZZ  <--- ZZ\n"
    ),
    "wrapped display": "o1 = {0} | 1 0\n     {0} | 0 2\n     -----\n     -1 |\n     1  |\n",
    "sage": "[ 1  0|-1]\n[-----+--]\n[ 0  2| 1]\n",
    "sage call": "sage: matrix(QQ, [(1, 0, -1), (0, 2, 1)])",
    "numpy": "[[ 1.  0. -1.]\n [ 0.  2.\n   1.]]",
    "numpy repr": "array([[ 1,  0],\n       [ 0,  2], [-1, 1]], dtype=int8).T",
    "python": "[[1, 0, -1], [0, 2, 1],]",
    "latex": (
        "\\[ A = \\left[\\begin{array}{rr|r} 1 & 0 & -\\frac{2}{2} \\\\ "
        "\\hline % note\n 0 & 2 & 1 \\\\\n\\end{array}\\right] \\]"
    ),
    "latex transposed": "\\begin{pmatrix}1&0\\\\0&2\\\\-1&1\\end{pmatrix}^{\\top}",
    "coordinates": (
        "%%MatrixMarket matrix coordinate integer general\n"
        "% c\n2 3 4\n1 1 1\n1 3 -1\n2 2 2\n2 3 1\n"
    ),
    "array": (
        "%%MatrixMarket matrix array real general\n2 3\n1.0000000000000000e+00\n0\n0\n2\n-1\n1\n"
    ),
}
