{
 "radars": {
  "main": {
   "position": {
    "forward": 0,
    "starboard": 0,
    "up": 4
   },
   "safe_distance": {
    "at_10": 3
   },
   "state": {
    "network": "auto"
   }
  }
 },
 "zones": {
  "top": {
   "box": {
    "forward": [
     1,
     3
    ],
    "starboard": [
     -1,
     1
    ],
    "up": [
     3,
     5
    ]
   }
  }
 }
}
