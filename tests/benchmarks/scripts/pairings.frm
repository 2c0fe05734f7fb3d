Off statistics;
Symbols x0,...,x13,a,b;
CFunctions W,G,Done;
Local F = W(x0,...,x13);
#do size = 14,2,-2
id W(a?,?rest) = distrib_(1,1,Done,W,?rest)*G(a);
id G(a?)*Done(b?) = G(a,b);
.sort
#enddo
id W = 1;
.end
