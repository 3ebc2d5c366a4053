#!/bin/sh
# A record of how graph.db was made, in this folder. Never run it again: the file must stay as it is.
set -e
change() { qgraph run graph.db --write --count -e "$@"; }

qgraph load graph.db ../format-1/graph.xml
qgraph load graph.db ../format-1/cities.csv ../format-1/ports.csv ../format-1/ferries.csv
change '(p:person)-[r:acted [1..]]->(f) add link (f)-[weight = 3]->(p)' --save outer/saved

(echo ':ID(Cell),n:int'; seq 42 | sed 's/.*/&,&/') | qgraph load graph.db cell=-
qgraph run graph.db --count -e '(c:cell)' --save cells
change '(a:cell) also (b:cell) add link (a)-[:any]->(b)'
change '(a:cell) also (b:cell) where a.n <= b.n add link (a)-[k:near]->(b) set k.gap = b.n - a.n'
change '(c where n = 1) add object (h:hub) add object (gone) add link (h)-[:to]->(c) set h.mixed = "text", h.mixed = 42, h.mixed = -0.5 set type(gone) = "gone"'
change '(c where n = 42) also (g:gone) delete c, g'
change '(c where n = 41) set type(c) = "cell", type(c) = 0 + 7'
qgraph run graph.db --count -e '(h:hub)-[w:to|near *2]->(c where n = 41)' --save cells/walks
qgraph run graph.db --count -e '(c:cell where n > 99)' --save cells/empty
