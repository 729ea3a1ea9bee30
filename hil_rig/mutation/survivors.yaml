survivors:
  - reason: >-
      The cancellation timer also runs before the release. Points and routes still wait for POSPR, which takes the
      whole of power_release plus cancel (NX-15), so they are only free a scan or two sooner after it.
    faults:
      - "signal.CANR: bridge post.POSR up"
      - "signal.TER: bridge post.POSR up"
  - reason: >-
      A request that changes between normal and on sight within one scan is met, where the sound circuit wants it
      made anew. The new aspect is still proved in full, and the sound circuit gives it too if the request comes one
      scan later. No scenario can move two contacts in one scan; tests/controller/test_single_scans.py does.
    faults:
      - "signal.GGZR: bridge GZR was down"
      - "signal.GZR: bridge GGZR was down"
  - reason: >-
      When both directions are asked for within one scan, one of them is taken, where the sound circuit takes neither.
      The direction must still be free (line rule 6) and the two are never set together (7); the sound circuit does
      the same if that request comes one scan later. tests/controller/test_single_scans.py asks for both at once.
    faults:
      - "line.WFZR: bridge EFAR down"
      - "line.WFZR: bridge KEFAPR down"
      - "line.WFZR: bridge KEFAPR was up"
  - reason: >-
      A command for the direction that is proposed already, in the very scan of the neighbour's refusal, lets that
      proposal stand for one scan more. The neighbour acts only on the moment of hearing it, and the handshake is
      proved with this fault too.
    faults:
      - "line.EFZR: bridge EFCR was down"
      - "line.WFZR: bridge WFCR was down"
  - reason: >-
      When two levers whose routes meet are asked for within one scan, one of them is thrown, where the sound circuit
      throws neither. The other keeps its own contact, so the two are never over together; the sound circuit does the
      same if that request comes one scan later. tests/junction/test_tools.py asks for both at once.
    faults:
      - "lever.KOMR: bridge lever.KOPB down"
      - "lever.KOMR: bridge lever.KOPB down (2)"
  - reason: >-
      A pulse in and a pulse out within one scan carry through every place, so the count is no longer trusted and the
      section stays occupied until it is declared vacant. It never reads clear sooner. All that this permits is what
      NX-17 permits for any occupied section, such as on sight that stays. tests/controller/test_single_scans.py
      gives both pulses at once.
    faults:
      - "section.TCPR: bridge TCIR down"
      - "section.TCPR: bridge TCUR down"
      - "section.TCnPR: bridge TCPR up"
  - reason: >-
      The voltage before a signal is believed for one scan after its group's switch has left that position. The signal
      does not rest on that: it needs every group and lock section proved in the present scan, and the proof holds for
      this mutant. So a group ahead stays free, or a signal clears into one sound voltage, one scan apart from the
      sound circuit.
    faults:
      - "signal.DVR: bridge group.DKR up"
      - "signal.NVR: bridge group.NKR up"
