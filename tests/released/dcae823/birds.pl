% Birds fly, with exceptions. `-flies(X)` says that X is known not to fly. The birds are invented.
flies(X) :- bird(X), not abnormal(X).
-flies(X) :- penguin(X).
-flies(X) :- not bird(X).

abnormal(X) :- penguin(X).
abnormal(X) :- wounded(X).

bird(X) :- penguin(X).
bird(robin).
bird(wren).
penguin(pingo).
wounded(wren).

#pred flies(X) :: '@(X) flies'.
#pred bird(X) :: '@(X) is a bird'.
#pred penguin(X) :: '@(X) is a penguin'.
#pred wounded(X) :: '@(X) is wounded'.
#pred abnormal(X) :: '@(X) is an exception'.

?- flies(X).
