Off statistics;
Symbols p,q,r,s,t,u,v;
Local F = p+q+r+s+t+u+v;
#do power = 1,13
Multiply p+q+r+s+t+u+v;
.sort
#enddo
.end
