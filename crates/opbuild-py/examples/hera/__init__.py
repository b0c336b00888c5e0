"""The parts of hera_fit.py. Read: data, model, theory, chi2, fit, hessian, pdf_set, plots."""
