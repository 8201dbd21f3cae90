team_abbr: "acme"
model_abbr: "arima"
methods: "Made-up numbers."
