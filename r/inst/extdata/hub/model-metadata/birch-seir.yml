team_abbr: "birch"
model_abbr: "seir"
methods: "Made-up numbers."
