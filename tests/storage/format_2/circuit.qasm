OPENQASM 3.0;
// qgibbs: {"registers": {"system": [0], "copy": [1], "term": [2, 3], "jump": [4], "branch": [5], "signal": [6]}, "herald_qubits": [2, 3, 4, 5, 6], "herald_registers": [], "format": "qgibbs-circuits plan", "format_version": 2, "system_qubits": 1, "hamiltonian": [["X", [0], 0.6], ["Y", [0], 0.8]], "plan": {"construction": "local", "beta": 1.0, "degree": 4, "rounds": 1, "warm_start": "bell", "gap": 1.2345262691324668, "alpha": 2.058280254468865, "overlap": 0.8240271368319424, "success_probability": 0.8348909726934324, "gap_source": "computed", "overlap_source": "computed", "figures": {"gap": {"value": 1.2345262691324668, "uncertainty": 0.0, "source": "computed", "method": "dense matrices", "converged": true}, "overlap": {"value": 0.8240271368319424, "uncertainty": 0.0, "source": "computed", "method": "dense matrices", "converged": true}}, "budget": {"requested": 0.01, "trotter": 3.7170447926673646e-32, "filter": 0.00028736658136165917, "polynomial": 4.604083676498e-14, "total": 0.0002873737429514022, "temperature": 3.7170447926673646e-32}, "polynomial": {"edge": 0.5398158846905604, "shares": [0.2522784431453054, 0.3196991812693074, 0.42802237558538725]}, "factors": {"beta": 1.0, "sampler": {"name": "dll", "kind": "named"}, "couplings": [[["X", [0], 1.0]], [["Y", [0], 1.0]]], "grid": {"step": 0.0, "repeats": [], "order": 2, "offset": 0}, "error": 0.045933914228313374, "objective": "cx", "kind": "local", "sharps": [{"terms": [["X", [0], 0.7856609539529332], ["Z", [0], 0.0]], "im": [0.0, 0.27927791722545675]}, {"terms": [["Y", [0], 0.7856609539529332], ["Z", [0], 0.0]], "im": [0.0, -0.2063894498177139]}], "defects": [0.0010426610494187988, 0.0010672634269152513]}, "quadrature": null, "stages": []}, "start": {"kind": "unitary", "gate": {"name": "bell_pairs", "label": "Bell pairs", "qubits": 2, "phase": 0.0, "steps": [["h", [0]], ["cx", [0, 1]]]}}}
include "stdgates.inc";
gate bell_pairs _gate_q_0, _gate_q_1 {
  h _gate_q_0;
  cx _gate_q_0, _gate_q_1;
}
gate pairing _gate_q_0, _gate_q_1 {
  cx _gate_q_0, _gate_q_1;
}
gate projector_phase _gate_q_0 {
  rz(-4.179016971629371) _gate_q_0;
  rz(8.358033943258741) _gate_q_0;
}
gate factor_prepare _gate_q_0, _gate_q_1, _gate_q_2 {
  ry(1.4999568869943976) _gate_q_2;
  ry(1.033166775259641) _gate_q_1;
  cz _gate_q_2, _gate_q_1;
  ry(1.033166775259641) _gate_q_1;
  ry(-2.044424036809574) _gate_q_0;
  cz _gate_q_2, _gate_q_0;
  ry(2.044424036809574) _gate_q_0;
}
gate framed_swaps_1 _gate_q_0, _gate_q_1, _gate_q_2 {
  z _gate_q_2;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  z _gate_q_1;
  h _gate_q_1;
  t _gate_q_1;
  cx _gate_q_2, _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  cx _gate_q_2, _gate_q_1;
  tdg _gate_q_1;
  h _gate_q_1;
  cx _gate_q_1, _gate_q_2;
  z _gate_q_2;
}
gate route_window _gate_q_0, _gate_q_1, _gate_q_2 {
  framed_swaps_1 _gate_q_2, _gate_q_0, _gate_q_1;
}
gate term_phases _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  cx _gate_q_1, _gate_q_3;
  rz(-1.5707963267948966) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(-1.5707963267948966) _gate_q_3;
}
gate select_string _gate_q_0, _gate_q_1, _gate_q_2 {
  z _gate_q_0;
  cx _gate_q_1, _gate_q_0;
  cy _gate_q_2, _gate_q_0;
  sdg _gate_q_2;
}
gate framed_swaps_1_dg _gate_q_0, _gate_q_1, _gate_q_2 {
  z _gate_q_2;
  cx _gate_q_1, _gate_q_2;
  h _gate_q_1;
  t _gate_q_1;
  cx _gate_q_2, _gate_q_1;
  t _gate_q_1;
  cx _gate_q_0, _gate_q_1;
  tdg _gate_q_1;
  cx _gate_q_2, _gate_q_1;
  tdg _gate_q_1;
  h _gate_q_1;
  z _gate_q_1;
  t _gate_q_2;
  cx _gate_q_0, _gate_q_2;
  tdg _gate_q_2;
  z _gate_q_2;
}
gate route_window_dg _gate_q_0, _gate_q_1, _gate_q_2 {
  framed_swaps_1_dg _gate_q_2, _gate_q_0, _gate_q_1;
}
gate factor_prepare_dg _gate_q_0, _gate_q_1, _gate_q_2 {
  ry(-1.0971686167802195) _gate_q_0;
  cz _gate_q_2, _gate_q_0;
  ry(1.0971686167802195) _gate_q_0;
  ry(-1.0331667752596412) _gate_q_1;
  cz _gate_q_2, _gate_q_1;
  ry(-1.0331667752596412) _gate_q_1;
}
gate b_local _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5 {
  factor_prepare _gate_q_2, _gate_q_3, _gate_q_4;
  h _gate_q_5;
  route_window _gate_q_0, _gate_q_1, _gate_q_5;
  z _gate_q_5;
  term_phases _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  select_string _gate_q_0, _gate_q_2, _gate_q_3;
  route_window_dg _gate_q_0, _gate_q_1, _gate_q_5;
  h _gate_q_5;
  factor_prepare_dg _gate_q_2, _gate_q_3, _gate_q_4;
}
gate projector_phase_0 _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  rz(-3.7203651411721848) _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
}
gate factor_prepare_0 _gate_q_0, _gate_q_1, _gate_q_2 {
  ry(1.0331667752596412) _gate_q_1;
  cz _gate_q_2, _gate_q_1;
  ry(1.0331667752596412) _gate_q_1;
  ry(-1.0971686167802195) _gate_q_0;
  cz _gate_q_2, _gate_q_0;
  ry(1.0971686167802195) _gate_q_0;
}
gate select_string_dg _gate_q_0, _gate_q_1, _gate_q_2 {
  s _gate_q_2;
  cy _gate_q_2, _gate_q_0;
  cx _gate_q_1, _gate_q_0;
  z _gate_q_0;
}
gate term_phases_dg _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  rz(1.5707963267948966) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(1.5707963267948966) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
}
gate factor_prepare_dg_1 _gate_q_0, _gate_q_1, _gate_q_2 {
  ry(-2.044424036809574) _gate_q_0;
  cz _gate_q_2, _gate_q_0;
  ry(2.044424036809574) _gate_q_0;
  ry(-1.033166775259641) _gate_q_1;
  cz _gate_q_2, _gate_q_1;
  ry(-1.033166775259641) _gate_q_1;
  ry(-1.4999568869943976) _gate_q_2;
}
gate b_local_dg _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5 {
  factor_prepare_0 _gate_q_2, _gate_q_3, _gate_q_4;
  h _gate_q_5;
  route_window _gate_q_0, _gate_q_1, _gate_q_5;
  select_string_dg _gate_q_0, _gate_q_2, _gate_q_3;
  term_phases_dg _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  z _gate_q_5;
  route_window_dg _gate_q_0, _gate_q_1, _gate_q_5;
  h _gate_q_5;
  factor_prepare_dg_1 _gate_q_2, _gate_q_3, _gate_q_4;
}
gate projector_phase_1 _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4 {
  rz(-2.3137391670128755) _gate_q_4;
  cx _gate_q_3, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_1, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_2, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_1, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_3, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_1, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_2, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_1, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
  cx _gate_q_0, _gate_q_4;
  rz(0.28921739587660944) _gate_q_4;
}
gate projector_phase_2 _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3 {
  rz(-3.7203651411721848) _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_2, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_1, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
  cx _gate_q_0, _gate_q_3;
  rz(0.9300912852930462) _gate_q_3;
}
gate projector_phase_3 _gate_q_0 {
  rz(-1.0374243180395775) _gate_q_0;
  rz(2.074848636079155) _gate_q_0;
}
gate pairing_dg _gate_q_0, _gate_q_1 {
  cx _gate_q_0, _gate_q_1;
}
gate threshold _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5, _gate_q_6 {
  pairing _gate_q_0, _gate_q_1;
  h _gate_q_6;
  projector_phase _gate_q_6;
  b_local _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  projector_phase_0 _gate_q_2, _gate_q_3, _gate_q_5, _gate_q_6;
  b_local_dg _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  projector_phase_1 _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5, _gate_q_6;
  b_local _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  projector_phase_2 _gate_q_2, _gate_q_3, _gate_q_5, _gate_q_6;
  b_local_dg _gate_q_0, _gate_q_1, _gate_q_2, _gate_q_3, _gate_q_4, _gate_q_5;
  projector_phase_3 _gate_q_6;
  h _gate_q_6;
  pairing_dg _gate_q_0, _gate_q_1;
}
qubit[1] system;
qubit[1] copy;
qubit[2] term;
qubit[1] jump;
qubit[1] branch;
qubit[1] signal;
bell_pairs system[0], copy[0];
threshold system[0], copy[0], term[0], term[1], jump[0], branch[0], signal[0];
gphase(0.0);
