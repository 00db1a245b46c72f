Creator "nobody"
graph [
  # the ids are not the names
  directed 0
  node [ id 0 label "1" graphics [ x 0 y 0 ] ]
  node [ id 1 label "2" graphics [ x 3 y 4 ] ]
  node [ id 2 label "3" graphics [ x 3 y 0 ] ]
  node [ id 3 label "4" graphics [ x 8 y 12 ] ]
  edge [ source 0 target 1 weight 30 ]
  edge [ source 1 target 2 weight 0 note "[A &amp; B]" ]
  edge [ source 0 target 2 weight 50 ]
  edge [ source 2 target 3 weight 20 ]
  edge [ source 1 target 3 weight 77 ]
]
