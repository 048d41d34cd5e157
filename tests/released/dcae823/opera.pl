% Arias et al., Example 4. The one answer is that A is neither monday nor tuesday.
opera(D) :- not home(D).
home(D) :- not opera(D).
home(monday).
baby(tuesday).
:- baby(D), opera(D).
?- opera(A).

#pred opera(D) :: 'Bob goes to the opera on @(D:day)'.
#pred home(D) :: 'Bob stays at home on @(D)'.
#pred not home(D) :: 'Bob does not stay at home on @(D)'.
#pred baby(D) :: 'a baby visits on @(D)'.
