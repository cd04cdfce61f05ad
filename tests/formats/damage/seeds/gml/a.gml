Creator "a test"
graph [ directed 1
  # a comment
  node [ id 7 label "A &amp; B" graphics [ x 1 y 2 ] ]
  edge [ source 7 target 8 weight 2.5 time 9 graphics [ width 3 ] ]
  node [ id 8 label "K&#246;ln" graphics [ x 3 y 4 ] ]
]
