base: ../../../../configs
grid:
  printed_hubs:
    b9ce911de7bcd9e8:
      model: center
      instance: cab25
      alpha: 0.2
      p: 3
      q: 2
      open_hubs: [13, 18, 22]
      closed_hubs: others
    5376825d5ef7d1e1:
      model: center
      instance: cab25
      alpha: 0.2
      p: 3
      q: 3
      open_hubs: [5, 13, 22]
      closed_hubs: others
    9eeb4cff821aa0eb:
      model: center
      instance: cab25
      alpha: 0.2
      p: 4
      q: 3
      open_hubs: [11, 20, 22, 24]
      closed_hubs: others
    35a6699fab36cf98:
      model: center
      instance: cab25
      alpha: 0.2
      p: 5
      q: 4
      open_hubs: [11, 12, 23, 24, 25]
      closed_hubs: others
    97150dd427f615db:
      model: center
      instance: cab25
      alpha: 0.2
      p: 5
      q: 5
      open_hubs: [11, 12, 23, 24, 25]
      closed_hubs: others
    2a0d1135dc5293cd:
      model: center
      instance: cab25
      alpha: 0.4
      p: 3
      q: 2
      open_hubs: [1, 8, 20]
      closed_hubs: others
    b5e689b625162b59:
      model: center
      instance: cab25
      alpha: 0.4
      p: 3
      q: 3
      open_hubs: [1, 8, 20]
      closed_hubs: others
    7ac2a9ae0dd16667:
      model: center
      instance: cab25
      alpha: 0.4
      p: 4
      q: 3
      open_hubs: [2, 12, 13, 23]
      closed_hubs: others
    e0627c0de21394c2:
      model: center
      instance: cab25
      alpha: 0.4
      p: 4
      q: 4
      open_hubs: [12, 13, 20, 23]
      closed_hubs: others
    10da23d922be2916:
      model: center
      instance: cab25
      alpha: 0.4
      p: 5
      q: 4
      open_hubs: [11, 12, 18, 23, 24]
      closed_hubs: others
    aa5876f62270cdf8:
      model: center
      instance: cab25
      alpha: 0.6
      p: 3
      q: 3
      open_hubs: [8, 16, 20]
      closed_hubs: others
    fad7f023a0769bb0:
      model: center
      instance: cab25
      alpha: 0.6
      p: 5
      q: 4
      open_hubs: [11, 12, 18, 23, 24]
      closed_hubs: others
    82f08cc74a706299:
      model: center
      instance: cab25
      alpha: 0.6
      p: 5
      q: 5
      open_hubs: [13, 18, 19, 22, 23]
      closed_hubs: others
    0f66255706402006:
      model: center
      instance: cab25
      alpha: 0.6
      p: 5
      q: 6
      open_hubs: [13, 19, 22, 23, 25]
      closed_hubs: others
    f1098ae20a5f452d:
      model: center
      instance: cab25
      alpha: 0.6
      p: 5
      q: 7
      open_hubs: [13, 19, 22, 23, 25]
      closed_hubs: others
    58bdac4ffb8c43f4:
      model: center
      instance: cab25
      alpha: 0.8
      p: 4
      q: 3
      open_hubs: [11, 19, 22, 23]
      closed_hubs: others
    '9733841098303519':
      model: center
      instance: cab25
      alpha: 0.8
      p: 5
      q: 4
      open_hubs: [11, 19, 21, 22, 23]
      closed_hubs: others
    1e45425a0276f3f6:
      model: center
      instance: cab25
      alpha: 1
      p: 3
      q: 2
      open_hubs: [8, 11, 24]
      closed_hubs: others
    e204e47b82ef9746:
      model: center
      instance: cab25
      alpha: 1
      p: 4
      q: 3
      open_hubs: [8, 11, 18, 25]
      closed_hubs: others
    01ed7250b37b72e0:
      model: center
      instance: cab25
      alpha: 1
      p: 4
      q: 4
      open_hubs: [8, 11, 21, 23]
      closed_hubs: others
    2b72ecdeb470e148:
      model: center
      instance: cab25
      alpha: 1
      p: 5
      q: 4
      open_hubs: [6, 8, 11, 13, 23]
      closed_hubs: others
    66262b67a0ebba5f:
      model: center
      instance: cab25
      alpha: 1
      p: 5
      q: 5
      open_hubs: [3, 4, 8, 11, 23]
      closed_hubs: others
    cbb70c619ce09a38:
      model: center
      instance: cab25
      alpha: 1
      p: 5
      q: 6
      open_hubs: [4, 8, 23, 24, 25]
      closed_hubs: others
    27fbbac1a866ec17:
      model: center
      instance: cab25
      alpha: 1
      p: 5
      q: 7
      open_hubs: [4, 8, 14, 23, 24]
      closed_hubs: others
    d9573a6f1076359c:
      model: center
      instance: cab25
      alpha: 1
      p: 5
      q: 8
      open_hubs: [8, 9, 14, 21, 23]
      closed_hubs: others
