function grid = four_buses
%{
grid.baseMVA = 1;
%}
grid.version = '2';  grid.baseMVA = 300/3;
grid.bus = [ % loads in kW; it's converted below
  1 3 0      0 0 0 1 1 0 400/sqrt(3);
  2, 1, 9e4, 0, 0, 0, 1, 1, 0, 230
  7 1 -5000  0 0 0 ... the rest follows
               2 1 0 230;
  9 4 1000   0 0 0 2 1 0 230
];
grid.gen = [
  1 0 0 Inf -Inf 1 100 1 100 10;
  2 0 0 0 0 1 100 1 60 0;
  2 0 0 0 0 1 100 1 0 -20;
  7 0 0 0 0 1 100 0 50 0;
];
grid.branch = [
  1 2 0 0.5 0 40 0 55 0.5 0 1 -360 360;
  2 7 0 -0.25 0 0 0 0 0 3 1 0 0;
  1 7 0 1 0 0 0 0 0 0 0 0 0];
grid.gencost = [
  2 70 5 3 0.01 10 100 0 0 0;
  1 0 0 3 0 0 30 600 60 1500;
  2 0 0 2 25 0 0 0 0 0;
  2 0 0 2 1 0 0 0 0 0];
grid.genfuel = {'coal'; 'it''s 100% gas'; 'dl'; 'oil'};
grid.reserves.req = 5;
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD] = idx_bus;
kilo = 10^3;
grid.bus(:, [PD QD]) = grid.bus(:, [PD QD]) / kilo;
fixed = 0;
if fixed
    grid.gen(k, PMAX) = grid.gen(k, PG);
end
