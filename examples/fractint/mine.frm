; Formulas in Fractint's syntax, for docs/fractint.md.

Mix { ; Two functions of z, in any proportion.
  z = 0:
  z = fn1(z) + p1*fn2(z) + pixel
  |z| < 64
}

Echo { ; Each step adds a share of the step before.
  z = pixel, before = 0:
  w = z
  z = z*z + pixel + (0.25,0.15)*before
  before = w
  |z| < 64
}

Fork { ; A square on the right, and a cube on the left.
  z = 0:
  if (real(z) > 0)
    z = z^2
  else
    z = z^3
  endif
  z = z + pixel
  |z| < 64
}

Roots { ; Newton's method for z^5 = 1, with its step scaled.
  z = pixel:
  step = (1 + p1)*(z^5 - 1)/(5*z^4)
  z = z - step
  |step| > 0.000001
}
