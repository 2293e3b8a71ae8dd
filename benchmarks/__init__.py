"""Speed and accuracy beside xlrel's peers. Run with: python -m benchmarks [PART…]"""
