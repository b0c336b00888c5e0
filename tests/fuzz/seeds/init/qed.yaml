PTO: 2
ModEv: EXA
ModSV: null
XIF: 1.0
QED: 2
HQ: MSBAR
mc: &charm 1.27
Qmc: *charm
kcThr: 1.0
mb: 4.18
Qmb: 4.18
kbThr: 1.0
Q0: 1.65
Qref: 91.2
Qedref: 91.2
alphas: 0.118
alphaqed: 0.0077553
