"""Tokyo equities: TSE-GUIDE and TSE-REVISION."""
