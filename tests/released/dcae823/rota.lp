% An invented rota: one person a day, and nobody on two days in a row.
#const days = 3.
day(1..days).
person(ann; bob).
away(bob,1).

%!trace_rule {"% is free on day %",P,D}.
free(P,D) :- person(P), day(D), not away(P,D).
%!trace_rule {"% is put on day %",P,D}.
{ on(P,D) : free(P,D) } = 1 :- day(D).
:- on(P,D), on(P,D+1).
%!trace_rule {"% is busy",P}.
busy(P) :- person(P), #count { D : on(P,D) } >= 2.

%!show_trace {busy(P)}.
#show on/2.
#show busy/1.
