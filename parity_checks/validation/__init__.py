"""The validation tools against pROC, cutpointr and simulation."""
