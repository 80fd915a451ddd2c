"""Simulation studies of the estimators: section 4.4 and section 6.3 of López-Ratón (2015)."""

from gsympoint_py.simulation.gam_study import simulate_gam
from gsympoint_py.simulation.model_plot import plot_gam_model, plot_model
from gsympoint_py.simulation.models import true_values
from gsympoint_py.simulation.result import Simulation
from gsympoint_py.simulation.study import simulate

__all__ = ["Simulation", "plot_gam_model", "plot_model", "simulate", "simulate_gam", "true_values"]
