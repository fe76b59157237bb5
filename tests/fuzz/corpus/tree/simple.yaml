fit:
  parameters:
  - {name: '$m_t$ [GeV]', unit: "GeV", bins: [1, 2.5]}
  - name: width
    bins: []
  correlation:
  - [1, -0.25]
  - - -0.25
    - 1
  note: null
