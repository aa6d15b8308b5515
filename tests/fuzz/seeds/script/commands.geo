DefineConstant[size = {4, Name "size"}, r = Max(1, 2)]; // SystemCall
If (!Exists(n)) n = 3; EndIf /* 'a' */ Print.Format = 10;
Transfinite Curve{1} = n; Extrude{0, 0, 1}{Surface{1}; Layers{2};}
Mesh 3; Save "a;b.msh"; Print Sprintf('%g.png', n); CreateDir "c"; Exit 0;
